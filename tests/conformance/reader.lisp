;;;; The reader.

(defmacro reads (&rest texts)
  `(dolist (text ',texts)
     (show-outcome text `(read-from-string ,text))))

;;; Symbols and the names that are nearly numbers
(reads "abc" "aBc def" "|aBc|" "a|b c|d" "a\\bc" "\\1" "||" "|a\\|b|" "1+" "1-" "18l" "123a" "//" "inf"
       "nan" "+" "-" "+." "-.e" ".a" "a.b" "1/" "/1" "1/-2" "1e" "1e+" "1.2.3" "1_000" "a#b" "2d-array"
       ":key" ":|k|" "keyword:key" "#:fresh" "#:|a b|" "cl:car" "common-lisp:nil" "cl-user::mine"
       "nowhere:name" "nowhere::name" "a:b:c" ".." "|..|" "\\." "été" "λ" "ß")

;;; Numbers
(reads "0" "-0" "+7" "10." "-10." "007" "4611686018427387903" "4611686018427387904" "-4611686018427387905"
       "123456789012345678901234567890" "+123456789012345678901234567890." "1/2" "-6/4" "4/2" "0/5" "1/0"
       "1.5" "-.5" "+.5" "1.e2" "1e3" "1E-3" "1.5f0" "1.5s0" "1.5d0" "1.5L0" "-0.0" "1d308" "1e39" "1d309"
       "1e-50" "0e-50" "0.1234567890123456789" "16777217.0"
       "#xFF" "#x-ff" "#b101" "#o17" "#36rZz" "#3r12/21" "#b102" "#37r1" "#xFFFFFFFFFFFFFFFFFF")

(show (let ((*read-base* 16)) (read-from-string "(ff 10 10. 1.5 a/b face g)"))
      (let ((*read-base* 2)) (read-from-string "(101 12 12. 1e1)"))
      (let ((*read-default-float-format* 'double-float)) (read-from-string "(1.5 1e2 1f2 1d2)")))

;;; Characters and strings
(reads "#\\a" "#\\A" "#\\(" "#\\)" "#\\;" "#\\\\" "#\\|" "#\\\"" "#\\ " "#\\Space" "#\\SPACE" "#\\newline"
       "#\\Tab" "#\\Linefeed" "#\\Return" "#\\Page" "#\\Nul" "#\\Rubout" "#\\Escape" "#\\U+41" "#\\nonsense"
       "(#\\a#\\b)" "(#\\a)" "\"\"" "\"a\\\"b\"" "\"a\\\\b\"" "\"a\\nb\"" "\"a;b#|\"" "\"open")

;;; Lists, vectors, arrays and structures
(defstruct point (x 1) y)
(defstruct (cell (:constructor new-cell)) contents)
(reads "()" "( )" "(a . b)" "(a b . c)" "(a . (b c))" "(a . nil)" "(a .b)" "(a. b)" "(a .(b))" "(. a)" "(a .)"
       "(a . b c)" "(a . b . c)" "." ")" "(a" "(a (b" "'" "(')" "'a" "'(a 'b)" "#'car" "a'b" "a(b" "(a)b"
       "(a)  b" "  a  " "" "#()" "#(1 (2) #(3))" "#3(a b)" "#1(a b)" "#(a . b)" "#*" "#*1011" "#4*10" "#*12"
       "#2A((1 2) (3 4))" "#2a()" "#2A(() ())" "#0A7" "#1A(1 2)" "#3A(((1) (2)))" "#2A(#(1 2) \"ab\")"
       "#S(point :y 2)" "#s(point x 3 y (a))" "#S(cell :contents 1)" "#S(no-such :x 1)" "#<thing>" ",a" "#")

;;; Comments and conditionals
(reads "; only a comment" "#| a |# b" "#| a #| b |# c |# d" "#||# a" "#| open" "(a ; b
c)" "(a #|b|#)" "#+common-lisp a b" "#-common-lisp a b" "#+nil a b" "#+(or) a b" "#+(and) a b" "(a #+nil b)"
       "#+(or nil (not nil)) a b" "#+nil (nowhere:name #c(1 2) #\\nonsense 1/0 #.(error \"no\") . . ,x) b"
       "#+nil #+nil a b c" "#+nil #-nil a b c" "'#+nil a b" "(a . #+nil b c)" "(a . b #+nil c)" "#+nil 'a b"
       "#+nil #$a b" "#+nil a" "#+#.(cl:if cl:t '(:and) '(:or)) a b" "#.(+ 1 2)" "(a #.(list 1 2) b)")

(show (let ((*features* (cons :mine *features*))) (read-from-string "(#+mine 1 #-mine 2)"))
      (let ((*read-eval* nil)) (read-from-string "#.1"))
      (read-from-string (format nil "(a~Cb~Cc)" #\Page #\Return))
      (read-from-string "" nil :end)
      (read-from-string "(a" nil :end)
      (read-from-string "abc def ghi" t nil :start 4 :end 6)
      (read-from-string (format nil "~200@T(a ~300@T\"é~300@T\") b") t nil :end 201)
      (nth-value 1 (read-from-string (format nil "~200@T(a ~300@T\"é~300@T\") b")))
      (length (string (read-from-string (format nil "~{~A~} b" (make-list 200 :initial-element "a\\ ")))))
      (read-from-string "abc def" t nil :preserve-whitespace t))

;;; Backquote
(show-as dotted (let ((b 2)) `(a .,b)))
(show-as splices (let ((b (list 1 2))) `(a ,@b ,.(list 3) . 4)))
(show-as nested (eval (let ((name 'x)) `(let ((x 5)) `(a ,,name ,',name)))))

;;; Labels
(let ((*print-circle* t))
  (reads "#1=(a . #1#)" "(#1=(a) #1# #2=#:g #2#)" "#1=#(1 #1#)" "#1=(#2=(#1# #2#) . #2#)" "(#1=a #1#)"
         "#1=#S(point :x #1#)" "#1#" "(#1# #1=a)" "(#1=a #1=b)" "#1=#1#"))

(defpackage :own (:use :cl) (:nicknames :ours))
(show (eq (read-from-string "own::name") (read-from-string "ours::name")))
