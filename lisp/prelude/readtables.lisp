;;;; Readtables. One has three slots: the pieces of text that it reads otherwise than the standard
;;;; syntax does, its case, and an alist of the characters whose syntax has been set.
;;;; A syntax is :WHITESPACE, :CONSTITUENT, :SINGLE-ESCAPE, :MULTIPLE-ESCAPE or, for a macro
;;;; character, a list (function non-terminating-p . alist-of-sub-characters).

(defun readtablep (object)
  "True if OBJECT is a readtable."
  (declare (%purity :pure))
  (%structure-typep object '%readtable))

(defun %readtable (object)
  (if (readtablep object) object (%type-error object 'readtable)))

(defun %readtable-or-standard (designator)
  (if designator (%readtable designator) (%make-structure '%readtable nil :upcase nil)))

(defun copy-readtable (&optional (from *readtable*) to)
  "Copy the readtable FROM, or the standard one for NIL, into TO or a new one."
  (let ((from (%readtable-or-standard from))
        (to (%readtable-or-standard to)))
    (dotimes (index 3 to)
      (%set-slot to '%readtable index (%slot from '%readtable index)))))

(defun readtable-case (readtable)
  "Return what READTABLE does to the case of names: :UPCASE, :DOWNCASE, :PRESERVE or :INVERT."
  (%slot (%readtable readtable) '%readtable 1))

(defun %set-readtable-case (readtable case)
  (unless (member case '(:upcase :downcase :preserve :invert))
    (%type-error case '(member :upcase :downcase :preserve :invert)))
  (%set-slot (%readtable readtable) '%readtable 1 case))
