;;;; Calling a function on each tail of lists, and joining the results.

(defmacro %do-tails ((variable lists &optional result) &body body)
  ;; VARIABLE holds a tail of each of LISTS, which are walked in step until one ends.
  `(do ((,variable ,lists (mapcar #'cdr ,variable)))
       ((member-if #'endp ,variable) ,result)
     ,@body))

(defun mapl (function list &rest more-lists)
  "Call FUNCTION on the lists, then on their cdrs, and so on; return LIST."
  (declare (%purity :calls))
  (if more-lists
      (%do-tails (tails (cons list more-lists) list)
        (apply function tails))
      (do ((tail list (cdr tail)))
          ((endp tail) list)
        (funcall function tail))))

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
  (%nconc-all (if more-lists (apply #'mapcar function list more-lists) (mapcar function list))))

(defun mapcon (function list &rest more-lists)
  "Like MAPLIST, but the results are joined with NCONC."
  (%nconc-all (apply #'maplist function list more-lists)))
