;;;; Characters and strings: the functions that are seldom hot.

(defconstant char-code-limit 1114112
  "Every character's code is below this.")

(defun char-int (character)
  "The code of CHARACTER."
  (declare (%purity :pure))
  (char-code character))

(defun character (designator)
  "The character itself, or the only one in a string or in a symbol's name."
  (declare (%purity :reads))
  (let ((string (string designator)))
    (if (= (length string) 1)
        (char string 0)
        (error 'type-error :datum designator :expected-type '(or character (string 1))))))

(defun simple-string-p (object)
  "Whether OBJECT is a string that has no fill pointer and is not adjustable."
  (declare (%purity :pure))
  (and (stringp object) (not (array-has-fill-pointer-p object)) (not (adjustable-array-p object))))
