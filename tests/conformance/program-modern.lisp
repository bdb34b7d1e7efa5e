;;;; A whole program in a modern manner: LOOP, structures, hash tables, conditions and FORMAT.
;;;; It reads a network of roads, finds routes, and simulates a day of deliveries.

(defpackage #:deliveries
  (:use #:common-lisp)
  (:export #:main))
(in-package #:deliveries)

(declaim (optimize (speed 1) (safety 1)))

(deftype minutes () '(integer 0 *))

(defmacro when-let ((variable form) &body body)
  `(let ((,variable ,form))
     (when ,variable ,@body)))

(define-modify-macro maxf (&rest numbers) max)

;;; A binary heap

(defstruct (heap (:constructor make-heap (&key (key #'identity))))
  (items (make-array 4 :adjustable t :fill-pointer 0) :type vector :read-only t)
  (key nil :type function :read-only t))

(declaim (inline heap-empty-p))
(defun heap-empty-p (heap)
  (zerop (length (heap-items heap))))

(defun heap-before-p (heap i j)
  (flet ((priority (index) (funcall (heap-key heap) (aref (heap-items heap) index))))
    (< (priority i) (priority j))))

(defun heap-insert (heap item)
  (loop with items = (heap-items heap)
        for child = (vector-push-extend item items) then parent
        for parent = (floor (1- child) 2)
        while (and (plusp child) (heap-before-p heap child parent))
        do (rotatef (aref items child) (aref items parent))
        finally (return item)))

(defun heap-extract (heap)
  (assert (not (heap-empty-p heap)) (heap) "The heap is empty.")
  (let ((items (heap-items heap)))
    (rotatef (aref items 0) (aref items (1- (length items))))
    (prog1 (vector-pop items)
      (loop for parent = 0 then least
            for least = (loop with best = parent
                              for child from (1+ (* 2 parent)) below (length items)
                              repeat 2
                              when (heap-before-p heap child best) do (setf best child)
                              finally (return best))
            until (= least parent)
            do (rotatef (aref items parent) (aref items least))))))

;;; The network

(define-condition network-error (error) ())

(define-condition bad-line (network-error)
  ((number :initarg :number :reader bad-line-number)
   (text :initarg :text :reader bad-line-text))
  (:report (lambda (condition stream)
             (format stream "line ~D is not a road: ~S"
                     (bad-line-number condition) (bad-line-text condition)))))

(define-condition no-route (network-error)
  ((ends :initarg :ends :reader no-route-ends))
  (:report (lambda (condition stream)
             (format stream "no route from ~{~A~^ to ~}" (no-route-ends condition)))))

(defstruct (town (:print-object (lambda (town stream) (write-string (town-name town) stream))))
  (name "" :type string)
  (roads '() :type list))

(defvar *towns*)

(defun town (name)
  (or (gethash name *towns*)
      (setf (gethash name *towns*) (make-town :name (string-capitalize name)))))

(defun all-towns ()
  (sort (loop for town being the hash-values of *towns* collect town) #'string< :key #'town-name))

(defun words (line)
  (loop for start = (position #\Space line :test #'char/=)
          then (position #\Space line :start end :test #'char/=)
        for end = (and start (or (position #\Space line :start start) (length line)))
        while start
        collect (subseq line start end)))

(defun add-road (line number)
  (destructuring-bind (&optional from to (digits "") &rest extra) (words line)
    (let ((time (parse-integer digits :junk-allowed t)))
      (unless (and (typep time 'minutes) (null extra))
        (error 'bad-line :number number :text line))
      (push (cons (town to) time) (town-roads (town from)))
      (push (cons (town from) time) (town-roads (town to))))))

(defun read-network (text)
  (with-input-from-string (in text)
    (loop for number from 1
          for line = (read-line in nil)
          while line
          count (handler-case (add-road line number)
                  (bad-line (condition) (format t "Skipped: ~A~%" condition))))))

(defun route (from to)
  "The minutes from one town to another, and the towns on the way."
  (check-type from town)
  (let ((frontier (make-heap :key #'first))
        (settled (make-hash-table :test 'eq)))
    (heap-insert frontier (list 0 from))
    (loop until (heap-empty-p frontier)
          do (destructuring-bind (time &rest path &aux (here (first path))) (heap-extract frontier)
               (when (eq here to)
                 (return-from route (values time (reverse path))))
               (unless (shiftf (gethash here settled) t)
                 (loop for (next . cost) in (town-roads here)
                       do (heap-insert frontier (list* (+ time cost) next path))))))
    (error 'no-route :ends (list from to))))

(defun distance-table (towns)
  (let* ((n (length towns))
         (table (make-array (list n n) :initial-element nil)))
    (loop for from in towns and i from 0
          do (loop for to in towns and j from 0
                   do (setf (aref table i j) (ignore-errors (route from to)))))
    table))

(defun print-table (towns table)
  (format t "~&~8@T~{~8@A~}~%" towns)
  (loop for town in towns
        for i upfrom 0
        do (format t "~8A" town)
           (dotimes (j (array-dimension table 1) (terpri))
             (format t "~8@A" (or (aref table i j) "-")))))

;;; The simulation

(defun make-generator (seed)
  "A linear congruential generator, so that every Lisp has the same day."
  (lambda (limit)
    (setf seed (ldb (byte 64 0) (+ (* seed 6364136223846793005) 1442695040888963407)))
    (mod (ash seed -33) limit)))

(defstruct event (time 0 :type minutes))
(defstruct (order (:include event)) number destination)
(defstruct (homecoming (:include event)) van)
(defstruct van name (trips 0 :type fixnum) (busy 0 :type minutes))

(defstruct (tally (:conc-name nil))
  (waits '())
  (longest-queue 0)
  (refusals '()))

(defun clock (minutes)
  (multiple-value-call #'format nil "~2,'0D:~2,'0D" (floor (+ minutes (* 8 60)) 60)))

(defun simulate (depot vans orders)
  (let ((agenda (make-heap :key #'event-time))
        (idle (copy-list vans))
        (queue '())
        (tally (make-tally)))
    (labels ((dispatch (order van now)
               (multiple-value-bind (time path) (route depot (order-destination order))
                 (format t "~A ~:(~5A~) takes the ~:R order: ~{~A~^ > ~}~%"
                         (clock now) (van-name van) (order-number order) path)
                 (push (- now (order-time order)) (waits tally))
                 (incf (van-trips van))
                 (incf (van-busy van) (* 2 time))
                 (heap-insert agenda (make-homecoming :time (+ now (* 2 time)) :van van))))
             (accept (order)
               (handler-case (route depot (order-destination order))
                 (no-route ()
                   (incf (getf (refusals tally) (order-destination order) 0)))
                 (:no-error (&rest results)
                   (declare (ignore results))
                   (setf queue (nconc queue (list order)))))))
      (dolist (order orders)
        (heap-insert agenda order))
      (loop until (heap-empty-p agenda)
            do (let ((event (heap-extract agenda)))
                 (etypecase event
                   (order (accept event))
                   (homecoming (push (homecoming-van event) idle)))
                 (loop while (and idle queue)
                       do (dispatch (pop queue) (pop idle) (event-time event)))
                 (maxf (longest-queue tally) (length queue)))))
    tally))

(defun statistics (samples)
  (loop for x in samples
        count t into n
        sum x into total
        sum (* x x) into squares
        maximize x into worst
        finally (let ((mean (/ total n)))
                  (return (values mean (sqrt (coerce (- (/ squares n) (* mean mean)) 'double-float))
                                  worst)))))

(defun report (vans tally)
  (multiple-value-bind (mean deviation worst) (statistics (waits tally))
    (format t "~%Wait: mean ~,1F (~A), deviation ~,2F, worst ~D~%" mean mean deviation worst)
    (loop for low from 0 to worst by 30
          for n = (count-if (lambda (wait) (<= low wait (+ low 29))) (waits tally))
          do (format t "~4D |~A~%" low (make-string n :initial-element #\#))))
  (format t "Longest queue: ~D order~:P~%" (longest-queue tally))
  (when-let (refused (refusals tally))
    (format t "Refused:~{ ~A (~D)~^,~}~%" refused))
  (format t "~{~S~%~}" (stable-sort (copy-list vans) #'> :key #'van-busy)))

(defparameter +roads+ "ash birch 12
ash cedar 31
birch cedar 14
birch elm 40
cedar elm 17
cedar fir soon
elm fir 9
ash fir 75
oak yew 5
yew")

(defun main (&key (seed 2024) (count 18))
  (let* ((*towns* (make-hash-table :test #'equalp))
         (roads (read-network +roads+))
         (towns (all-towns))
         (next (make-generator seed))
         (vans (mapcar (lambda (name) (make-van :name name)) '(:red :green))))
    (format t "~@(~R~) roads join ~R towns.~2%" roads (length towns))
    (print-table towns (distance-table towns))
    (handler-case (route (town "Ash") (town "OAK"))
      (network-error (condition) (format t "~%~A~2%" condition)))
    (report vans
            (simulate (town "ash") vans
                      (loop for number from 1 to count
                            sum (1+ (funcall next 30)) into time
                            collect (make-order :time time :number number
                                                :destination (elt (rest towns) (funcall next 6))))))))

(main)
