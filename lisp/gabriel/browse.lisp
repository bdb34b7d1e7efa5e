;;;; Browsing a knowledge base: symbols with long property lists, searched by pattern.
;;;;
;;;; In a query, (? name) matches one element and (* name) any run of elements.
;;;; A name that occurs twice must match the same thing twice.

;;; benchmark: browse
;;; call: (browse 100)
;;; expect: (337 56 600 232 276)
;;; group: gabriel-style
;;; about: property lists, and pattern matching with backtracking

(defparameter *browse-facts*
  '((red red blue green blue blue red green red blue blue red)
    (red blue (red green) blue blue green (red green) red blue)
    (green red blue (blue red blue) green red blue)
    (blue green green red (green) blue green green red)
    (red (blue (green red) blue) green green (blue red) red)))

(defparameter *browse-queries*
  '(((* a) (? x) (* b) (? x) (* a))
    ((* a) green (* b) green (* a) (* c) red)
    ((* a) ((? x) (* b) (? x)) (* c))
    ((? x) (* a) ((* b)) (* c) ((* b)) (* d))
    ((* a) blue blue (* b) (? x) (? x) (* c))))

(defvar *browse-seed*)

(defun browse-random (limit)
  (setq *browse-seed* (mod (+ (* *browse-seed* 421) 1663) 7875))
  (mod *browse-seed* limit))

(defun browse-rotate (list)
  (let ((cut (browse-random (length list))))
    (append (nthcdr cut list) (subseq list 0 cut))))

(defun browse-make-unit (keys)
  "A new symbol with a property for each of KEYS, and its facts somewhere among them."
  (let ((unit (gensym))
        (place (nth (browse-random (length keys)) keys)))
    (dolist (key keys unit)
      (setf (get unit key) (browse-random 100))
      (when (eq key place)
        (setf (get unit 'browse-facts)
              (loop repeat 3 append (mapcar #'browse-rotate *browse-facts*)))))))

(defun browse-shuffle (list)
  (let ((shuffled '()))
    (do ()
        ((null list) shuffled)
      (let ((choice (nth (browse-random (length list)) list)))
        (push choice shuffled)
        (setq list (delete choice list))))))

(defun browse-match (query data bindings)
  "BINDINGS extended so that the list QUERY matches the list DATA, or :FAIL."
  (let ((head (car query)))
    (cond ((eq bindings :fail) :fail)
          ((null query) (if (null data) bindings :fail))
          ((and (consp head) (eq (car head) '*))
           (browse-match-run (cadr head) (cdr query) data bindings))
          ((null data) :fail)
          (t (browse-match (cdr query) (cdr data)
                           (browse-match-element head (car data) bindings))))))

(defun browse-match-element (pattern element bindings)
  (cond ((atom pattern) (if (eq pattern element) bindings :fail))
        ((eq (car pattern) '?)
         (let ((binding (assoc (cadr pattern) bindings)))
           (cond ((null binding) (acons (cadr pattern) element bindings))
                 ((equal (cdr binding) element) bindings)
                 (t :fail))))
        ((listp element) (browse-match pattern element bindings))
        (t :fail)))

(defun browse-match-run (name query data bindings)
  "Match the run NAME, shortest first, and then QUERY against DATA."
  (let ((binding (assoc name bindings)))
    (if binding
        (browse-match (append (cdr binding) query) data bindings)
        (do ((run '() (append run (list (car tail))))
             (tail data (cdr tail)))
            (nil)
          (let ((result (browse-match query tail (acons name run bindings))))
            (when (or (null tail) (not (eq result :fail)))
              (return result)))))))

(defun browse-count-matches (query units)
  (let ((matches 0))
    (dolist (unit units matches)
      (dolist (fact (get unit 'browse-facts))
        (unless (eq (browse-match query fact '()) :fail)
          (incf matches))))))

(defun browse (size)
  "Build a knowledge base of SIZE units and count the facts that match each query."
  (let* ((*browse-seed* 1)
         (keys (loop repeat 30 collect (gensym)))
         (units (browse-shuffle (loop repeat size collect (browse-make-unit keys)))))
    (mapcar (lambda (query) (browse-count-matches query units))
            *browse-queries*)))
