;;;; Readtables, macro characters and *READ-SUPPRESS*.

(defmacro fresh (&body body)
  `(let ((*readtable* (copy-readtable nil))) ,@body))

(defun rd (text) (read-from-string text))

(defun outcome (text)
  (handler-case (multiple-value-list (read-from-string text))
    (error (condition) (show-error-type condition))))

(defun read-bracket (stream char)
  (declare (ignore char))
  (cons 'list (read-delimited-list #\] stream t)))

(defun add-brackets ()
  (set-macro-character #\[ #'read-bracket)
  (set-macro-character #\] (get-macro-character #\))))

(show (readtablep *readtable*) (readtablep nil) (type-of *readtable*) (typep *readtable* 'readtable)
      (eq (copy-readtable) *readtable*) (copy-readtable 1) (readtable-case *readtable*)
      (readtable-case nil) (fresh (setf (readtable-case *readtable*) :sideways))
      (let ((to (copy-readtable))) (eq (copy-readtable nil to) to))
      (loop for char across "a(#'\\| ;"
            collect (multiple-value-bind (function inside) (get-macro-character char)
                      (list (and function t) inside)))
      (get-dispatch-macro-character #\# #\{) (get-dispatch-macro-character #\# #\1)
      (functionp (get-dispatch-macro-character #\# #\x)) (get-dispatch-macro-character #\a #\b)
      (fresh (set-dispatch-macro-character #\# #\1 #'list))
      (fresh (set-dispatch-macro-character #\( #\a #'list))
      (fresh (set-macro-character #\{ (get-macro-character #\()) (rd "{a b) c"))
      (fresh (set-macro-character #\/ (get-macro-character #\")) (rd "/a b/ c"))
      (with-input-from-string (in "1 2 ;]
 3 #+nil x] 4") (list (read-delimited-list #\] in) (read in)))
      (with-input-from-string (in "1 2") (read-delimited-list #\] in)))

(show (fresh (add-brackets) (mapcar #'outcome '("[a b]c" "(a[b [c]] . [])" "]" "[a" "[a . b]" "\"[\"")))
      (fresh (add-brackets) (eval (rd "(let ((x 1)) `(a [,x]))")))
      (fresh (add-brackets) (let ((form (rd "#1=(a [#1#])"))) (eq form (cadr (cadr form)))))
      (fresh (add-brackets) (let ((copy (copy-readtable)))
                              (copy-readtable nil *readtable*)
                              (list (rd "[a]") (let ((*readtable* copy)) (rd "[a]")))))
      (fresh (add-brackets) (with-standard-io-syntax (rd "[a]")))
      (fresh (set-macro-character #\! (lambda (in char) (list char (read in t nil t))) t)
             (list (rd "(!a b!c)") (nth-value 1 (get-macro-character #\!))))
      (fresh (set-macro-character #\% (lambda (in char) (declare (ignore char)) (read-line in) (values)))
             (rd "(a % b
 c)"))
      (fresh (make-dispatch-macro-character #\$)
             (set-dispatch-macro-character #\$ #\a (lambda (in char n) (list char n (read in t nil t))))
             (mapcar #'outcome '("$a x" "$12Ay" "$b" "$")))
      (fresh (set-dispatch-macro-character #\# #\? (lambda (in char n) (list in char n) (or n 0)))
             (rd "(#? #7? #x10)"))
      (fresh (set-syntax-from-char #\, #\Space) (rd "(1,2, 3)"))
      (fresh (set-syntax-from-char #\! #\;) (set-syntax-from-char #\; #\a) (rd "(a;b !c
)"))
      (fresh (set-syntax-from-char #\/ #\\) (set-syntax-from-char #\^ #\|) (rd "(/a ^b c^ \"/\"\")"))
      (fresh (set-syntax-from-char #\{ #\() (set-syntax-from-char #\! #\#) (rd "{a !xF !\\a)"))
      (fresh (set-syntax-from-char #\Space #\a) (outcome "a b"))
      (fresh (set-syntax-from-char #\' #\a) (symbol-name (rd "it's"))))

;;; The standard syntax means the same when the table is followed.
(dolist (text '("a" "a b" " 12 " "1.5d0" "-1/2" "+" "1+" "|a b|c" "\\1" "||" ":a" "cl:car" "#:g" "#:|g|"
                "(a . b)" "(a b . (c))" "(. a)" "(a .)" "(a . b c)" "." "..." "|.|" "()" ")" "(a" ""
                "'a" "#'a" "\"a\\\"b\"" "\"a" "#\\a" "#\\Space" "#\\(" "#\\) " "#\\nope" "#(1 2)" "#3(a)"
                "#2(a b c)" "#*101" "#4*10" "#*2" "#b101" "#o17" "#xFf" "#3r12" "#x1/a" "#.(+ 1 2)"
                "#2a((1 2) (3 4))" "#0a7" "#c(1 2)" "#p\"a.b\"" "(#1=(a) #1#)" "#1#" "#+common-lisp a b"
                "#-common-lisp a b" "#+(or) no:such #+(not (or)) c" "(a #+(or) #z)" "#|a #|b|# |# c"
                "#|a" "; a" ",a" "#<" "# " "#" "no-such:a"))
  (show-outcome text `(fresh (add-brackets) (outcome ,text))))

(dolist (text '("a" "(a no:such . b . c)" "#\\nope" "#x9z" "#2*012" "#:a:b" "#.(error \"x\")" "'a" "#1=a"
                "#7#" "#s(nothing)" "#c(a)" "#3a7" "#p1" "1/0" "..." "`(,a)" "\"a\" b" "#2(a b c)" ")" "#<" "(a"
                "#+(or) a b" "#r1"))
  (show-outcome text `(let ((*read-suppress* t)) (outcome ,text))))

(dolist (mode '(:upcase :downcase :preserve :invert))
  (let* ((symbols (fresh (setf (readtable-case *readtable*) mode)
                         (rd "(zebra Zebra ZEBRA z\\ebra 1e1 :key)")))
         (texts (fresh (setf (readtable-case *readtable*) mode)
                       (mapcar (lambda (*print-case*)
                                 (format nil "~S ~:*~A" '(|ZEBRA-X| |Zebra-x| |zebra-x|)))
                               '(:upcase :downcase :capitalize)))))
    (format t "~S ~S ~S~%" mode symbols texts)))

;;; A file that changes its own syntax.
(with-open-file (out "syntax.lisp" :direction :output :if-exists :supersede)
  (write-string "(setq *readtable* (copy-readtable)) (add-brackets)
(defun pair (x) [x [(1+ x)]]) ; [
(defun plain () \"[\") #+(or) [no:such] (defvar *last* [])" out))
(load "syntax.lisp")
(show (pair 1) (plain) *last* (rd "[a]"))

(setq *readtable* (copy-readtable))
(setf (readtable-case *readtable*) :invert)
(princ (string 'Mixed))
(princ (loop for n in '(1 2) collect (string-capitalize (format nil "~R" n))))
(terpri)
