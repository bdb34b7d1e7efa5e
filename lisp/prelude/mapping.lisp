;;;; Calling a function on each element, or each tail, of lists and other sequences.

(defmacro %do-sequence ((variable sequence &optional result) &body body)
  ;; DOLIST for any sequence. SEQUENCE is a variable.
  (let ((index (gensym)))
    `(if (listp ,sequence)
         (dolist (,variable ,sequence ,result) ,@body)
         (dotimes (,index (length ,sequence) ,result)
           (let ((,variable (aref ,sequence ,index))) ,@body)))))

(defmacro %do-tails ((variable lists &optional result) &body body)
  ;; VARIABLE holds a tail of each of LISTS, which are walked in step until one ends.
  `(do ((,variable ,lists (mapcar #'cdr ,variable)))
       ((member nil ,variable) ,result)
     ,@body))

(defun %list-of (sequence)
  (declare (%purity :reads))
  (if (listp sequence) sequence (%elements sequence)))

(defun mapl (function list &rest more-lists)
  "Call FUNCTION on the lists, then on their cdrs, and so on; return LIST."
  (declare (%purity :calls))
  (%do-tails (tails (cons list more-lists) list)
    (apply function tails)))

(defun maplist (function list &rest more-lists)
  "A list of the results of FUNCTION on the lists, on their cdrs, and so on."
  (declare (%purity :calls))
  (let ((results nil))
    (if more-lists
        (%do-tails (tails (cons list more-lists))
          (setq results (cons (apply function tails) results)))
        (do ((tail list (cdr tail)))
            ((endp tail))
          (setq results (cons (funcall function tail) results))))
    (nreverse results)))

(defun mapcan (function list &rest more-lists)
  "Like MAPCAR, but the results are joined with NCONC."
  (%nconc-all (apply #'mapcar function list more-lists)))

(defun mapcon (function list &rest more-lists)
  "Like MAPLIST, but the results are joined with NCONC."
  (%nconc-all (apply #'maplist function list more-lists)))

(defun map (type function sequence &rest more-sequences)
  "A sequence of TYPE of the results of FUNCTION on the sequences' elements; NIL if TYPE is NIL."
  (let ((lists (mapcar #'%list-of (cons sequence more-sequences))))
    (cond ((null type) (apply #'mapc function lists) nil)
          ((eq type 'list) (apply #'mapcar function lists))
          (t (concatenate type (apply #'mapcar function lists))))))

(defun map-into (target function &rest sequences)
  "Store the results of FUNCTION on the sequences' elements in TARGET, and return TARGET."
  (let* ((room (if (vectorp target) (array-total-size target) (length target)))
         ;; The first list sets the most calls, and gives no argument.
         (results (apply #'mapcar
                         (lambda (place &rest arguments)
                           (declare (ignore place))
                           (apply function arguments))
                         (make-list room)
                         (mapcar #'%list-of sequences))))
    (when (and (vectorp target) (array-has-fill-pointer-p target))
      (%set-fill-pointer target (length results)))
    (replace target results)))

(defun some (predicate sequence &rest more-sequences)
  "The first true result of PREDICATE on the sequences' elements, or NIL."
  (declare (%purity :calls))
  (if more-sequences
      (%do-tails (tails (mapcar #'%list-of (cons sequence more-sequences)))
        (let ((result (apply predicate (mapcar #'car tails))))
          (when result (return result))))
      (%do-sequence (element sequence)
        (let ((result (funcall predicate element)))
          (when result (return result))))))

(defun every (predicate sequence &rest more-sequences)
  "True if PREDICATE is true of all the sequences' elements."
  (declare (%purity :calls))
  (if more-sequences
      (%do-tails (tails (mapcar #'%list-of (cons sequence more-sequences)) t)
        (unless (apply predicate (mapcar #'car tails)) (return nil)))
      (%do-sequence (element sequence t)
        (unless (funcall predicate element) (return nil)))))

(defun notany (predicate sequence &rest more-sequences)
  "True if PREDICATE is true of none of the sequences' elements."
  (declare (%purity :calls))
  (not (apply #'some predicate sequence more-sequences)))

(defun notevery (predicate sequence &rest more-sequences)
  "True if PREDICATE is false of some of the sequences' elements."
  (declare (%purity :calls))
  (not (apply #'every predicate sequence more-sequences)))

(defun reduce (function sequence &key key from-end (start 0) end (initial-value nil started))
  "Combine the elements of SEQUENCE with FUNCTION, from the left or else FROM-END."
  (declare (%purity :calls))
  (let ((elements (if (and (eql start 0) (not end)) sequence (subseq sequence start end)))
        (result initial-value))
    (%check-not-circular elements)
    (when from-end
      (setq elements (reverse elements)))
    (%do-sequence (element elements (if started result (values (funcall function))))
      (when key
        (setq element (funcall key element)))
      (setq result (cond ((not started) (setq started t) element)
                         (from-end (funcall function element result))
                         (t (funcall function result element)))))))
