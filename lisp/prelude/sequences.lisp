;;;; The types of sequences, and merging.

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

(defun %set-subseq (sequence start end-or-new &optional (new end-or-new has-end))
  (declare (%purity :writes))
  (replace sequence new :start1 start :end1 (and has-end end-or-new))
  new)
