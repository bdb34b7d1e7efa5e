;;;; Making and merging sequences, and removing duplicates.

(defun make-sequence (type size &key (initial-element nil filled))
  "A new sequence of TYPE with SIZE elements."
  (declare (%purity :reads))
  (let* ((form (%as-list (%expand-type type)))
         (element-type (case (car form)
                         ((string simple-string) 'character)
                         ((bit-vector simple-bit-vector) 'bit)
                         ((vector array simple-array) (if (cdr form) (cadr form) t))
                         (t t)))
         (sequence (if (member (car form) '(list cons null))
                       (make-list size)
                       (make-array size :element-type element-type))))
    (unless (typep sequence type)
      (%type-error sequence type))
    (if filled (fill sequence initial-element) sequence)))

(defun merge (type sequence1 sequence2 predicate &key key)
  "A sequence of TYPE with the elements of two sorted sequences, in the order of PREDICATE."
  (do ((left (%elements sequence1))
       (right (%elements sequence2))
       (merged nil))
      ((or (null left) (null right))
       (concatenate type (nreconc merged (or left right))))
    (if (funcall predicate (%key-of (car right) key) (%key-of (car left) key))
        (setq merged (cons (car right) merged) right (cdr right))
        (setq merged (cons (car left) merged) left (cdr left)))))

(defun %last-occurrences (list key test)
  ;; The elements of LIST that match no later one.
  (declare (%purity :reads))
  (let ((keys (if key (mapcar key list) list))
        (last-tails (and (%worth-hashing-p list test) (make-hash-table :test test)))
        (kept nil))
    (when last-tails
      (do ((tail keys (cdr tail)))
          ((null tail))
        (%set-gethash (car tail) last-tails tail)))
    (dolist (element list (nreverse kept))
      (when (if last-tails
                (eq (gethash (car keys) last-tails) keys)
                (not (member (car keys) (cdr keys) :test test)))
        (setq kept (cons element kept)))
      (setq keys (cdr keys)))))

(defun remove-duplicates (sequence &key key test test-not (start 0) end from-end)
  "A copy of SEQUENCE that keeps the last of the elements that match, or the first if FROM-END."
  (declare (%purity :reads))
  (let ((test (%two-place-test test test-not))
        (part (%elements sequence start end)))
    (%similar-sequence sequence
                       (nconc (%elements sequence 0 start)
                              (if from-end
                                  (nreverse (%last-occurrences (nreverse part) key test))
                                  (%last-occurrences part key test))
                              (and end (%elements sequence end))))))

(defun delete-duplicates (sequence &rest options)
  "The same as REMOVE-DUPLICATES."
  (declare (%purity :reads))
  (apply #'remove-duplicates sequence options))

(defun %set-subseq (sequence start end-or-new &optional (new end-or-new has-end))
  (declare (%purity :writes))
  (replace sequence new :start1 start :end1 (and has-end end-or-new))
  new)
