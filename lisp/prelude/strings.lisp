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

(defun make-string (size &key (initial-element (code-char 0)) element-type)
  "A new string of SIZE characters."
  (declare (%purity :reads) (ignore element-type))
  (make-array size :element-type 'character :initial-element initial-element))

(defun string-left-trim (characters string)
  "STRING without those of the sequence CHARACTERS that it starts with."
  (declare (%purity :reads))
  (let ((string (string string)))
    (do ((start 0 (1+ start)))
        ((not (and (< start (length string)) (find (char string start) characters)))
         (subseq string start)))))

(defun string-right-trim (characters string)
  "STRING without those of the sequence CHARACTERS that it ends with."
  (declare (%purity :reads))
  (let ((string (string string)))
    (do ((end (length string) (1- end)))
        ((not (and (> end 0) (find (char string (1- end)) characters)))
         (subseq string 0 end)))))

(defun string-trim (characters string)
  "STRING without those of the sequence CHARACTERS that it starts or ends with."
  (declare (%purity :reads))
  (string-left-trim characters (string-right-trim characters string)))
