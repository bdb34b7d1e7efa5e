;;;; A small operating system's scheduler: tasks with priorities pass packets to each other.
;;;; Structures that include one another, and queues made of their links.

;;; benchmark: scheduler
;;; call: (run-scheduler 10000)
;;; expect: (50001 121604 (10001 10000 10000 10000 10000))
;;; group: programs
;;; about: structures with :include, etypecase, and linked queues

(defstruct packet link kind (hops 0) (payload (make-array 4 :initial-element 0)))

(defstruct queue head tail)

(defstruct task name priority (state :waiting) (inbox (make-queue)) next-hop (runs 0))
(defstruct (source (:include task)) remaining (seed 1))
(defstruct (worker (:include task)) (counter 0))
(defstruct (batcher (:include task)) held (limit 3))
(defstruct (sink (:include task)) (total 0))

(defvar *ready*)
(defvar *switches*)

(defun enqueue (packet queue)
  (setf (packet-link packet) nil)
  (if (queue-head queue)
      (setf (packet-link (queue-tail queue)) packet)
      (setf (queue-head queue) packet))
  (setf (queue-tail queue) packet))

(defun dequeue (queue)
  (let ((packet (queue-head queue)))
    (when packet
      (setf (queue-head queue) (packet-link packet)))
    packet))

(defun wake (task)
  "Put TASK among the ready ones, behind those of its own priority."
  (unless (eq (task-state task) :ready)
    (setf (task-state task) :ready)
    (labels ((insert (tasks)
               (if (or (null tasks) (> (task-priority task) (task-priority (first tasks))))
                   (cons task tasks)
                   (cons (first tasks) (insert (rest tasks))))))
      (setq *ready* (insert *ready*)))))

(defun pass-on (packet from)
  (let ((to (task-next-hop from)))
    (incf (packet-hops packet))
    (enqueue packet (task-inbox to))
    (wake to)))

(defun run-source (task)
  (when (plusp (source-remaining task))
    (decf (source-remaining task))
    (setf (source-seed task) (mod (* (source-seed task) 75) 65537))
    (pass-on (make-packet :kind (case (mod (source-seed task) 4)
                                  (0 :control)
                                  ((1 2) :data)
                                  (t :bulk)))
             task)
    (wake task)))

(defun run-worker (task packet)
  (let ((payload (packet-payload packet)))
    (ecase (packet-kind packet)
      (:control (setf (worker-counter task) 0))
      (:data (setf (svref payload 0) (incf (worker-counter task))))
      (:bulk (dotimes (i (length payload))
               (incf (svref payload i) (+ i (worker-counter task)))))))
  (pass-on packet task))

(defun run-batcher (task packet)
  (push packet (batcher-held task))
  (when (or (eq (packet-kind packet) :control)
            (>= (length (batcher-held task)) (batcher-limit task)))
    (dolist (held (nreverse (shiftf (batcher-held task) nil)))
      (pass-on held task))))

(defun run-sink (task packet)
  (incf (sink-total task) (reduce #'+ (packet-payload packet) :initial-value (packet-hops packet))))

(defun run-task (task)
  (incf (task-runs task))
  (setf (task-state task) :waiting)
  (let ((packet (dequeue (task-inbox task))))
    (etypecase task
      (source (run-source task))
      (worker (run-worker task packet))
      (batcher (run-batcher task packet))
      (sink (run-sink task packet))))
  (when (queue-head (task-inbox task))
    (wake task)))

(defun run-scheduler (packets)
  "The switches between tasks, the sum that the sink saw, and how often each task ran."
  (let* ((*ready* '())
         (*switches* 0)
         (tasks (list (make-source :name 'source :priority 2 :remaining packets)
                      (make-worker :name 'parser :priority 2)
                      (make-batcher :name 'buffer :priority 3)
                      (make-worker :name 'encoder :priority 2)
                      (make-sink :name 'sink :priority 4))))
    (loop for (task next) on tasks do (setf (task-next-hop task) next))
    (wake (first tasks))
    (do ((previous nil task)
         (task (pop *ready*) (pop *ready*)))
        ((null task))
      (unless (eq task previous) (incf *switches*))
      (run-task task))
    (list *switches* (sink-total (car (last tasks))) (mapcar #'task-runs tasks))))
