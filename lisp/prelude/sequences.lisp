;;;; The types of sequences, merging, and removing duplicates.

(defun %sequence-element-type (type)
  ;; LIST for a type of lists, and the upgraded element type for a type of vectors.
  (declare (%purity :reads))
  (let ((form (%as-list (%expand-type type))))
    (flet ((upgraded (element-type)
             (upgraded-array-element-type (if (member element-type '(* nil)) t element-type))))
      (case (if (member (if (consp type) (car type) type) '(base-string simple-base-string))
                'base-string
                (car form))
        ((list cons null sequence) 'list)
        ((string simple-string) 'character)
        ((base-string simple-base-string) 'base-char)
        ((bit-vector simple-bit-vector) 'bit)
        (simple-vector t)
        ((vector array simple-array) (upgraded (cadr form)))
        (t (cond ((subtypep type 'list) 'list)
                 ((subtypep type 'bit-vector) 'bit)
                 ((subtypep type 'string) 'character)
                 ((subtypep type 'vector) t)
                 ((typep nil type) 'list)
                 (t (%error 'type-error (list :datum type :expected-type '(member list vector))
                            "~S is not a type of sequence" (list type)))))))))

(defun %check-sequence-type (sequence type)
  (declare (%purity :reads))
  (if (typep sequence type) sequence (%type-error sequence type)))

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
