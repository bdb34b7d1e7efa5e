;;;; Answers to written and generated regular expressions. cl-ppcre.out is what SBCL prints.

(load-system "cl-ppcre")
(setq *print-pretty* nil)

(defvar *seed* 1)

(defun pick (&rest choices)
  (setq *seed* (mod (+ (* *seed* 1103515245) 12345) (expt 2 31)))
  (nth (mod (ash *seed* -16) (length choices)) choices))

(defun generated (depth)
  (flet ((part () (generated (1- depth))))
    (ecase (if (zerop depth) :leaf (pick :leaf :sequence :sequence :choice :repeat :repeat :group))
      (:leaf (pick "a" "b" "ab" "c" "." "\\d" "\\w" "\\s" "\\W" "\\b" "[a-c]" "[^a ]" "[\\dB]" "^" "$" "o"))
      (:sequence (concatenate 'string (part) (part)))
      (:choice (format nil "(?:~A|~A)" (part) (part)))
      (:repeat (format nil "(~A~A)~A" (pick "" "?:") (part) (pick "*" "+" "?" "*?" "+?" "{2}" "{1,3}" "{2,}?")))
      (:group (format nil "(~A~A)" (pick "" "" "?=" "?!" "?>" "?i:" "?m:" "?s:") (part))))))

(defparameter *written*
  '("(\\w+) \\1" "(?<=a)b+" "(?<!a)b" "(a)?(?(1)b|c)" "(?(?=a)ab|\\d+)" "(?x) a  b # comment" "\\Aab" "c\\z"
    "\\d+\\Z" "(?i)FOO" "\\x61\\142" "[]a]" "[a\\-c]+" "(?#no)b" "a{,2}" "\\Bo" "(\\w+)@(\\w+)\\.(com|org)"
    "^(\\d{4})-(\\d\\d)" "(?:(a)|b)*" "(a*)*b" "(|a)+" "\\n" "" "é+" "(" "a**" "[z-a]" "(?<=a+)b" "\\3" "*a"
    (:sequence (:register (:greedy-repetition 1 nil :digit-class)) #\-)
    (:alternation "foo" (:char-class (:range #\a #\c)))))

(defparameter *targets*
  (list "abcab cab 12 ab3" "foo foo Bar boo" (format nil "2024-05 aab~%bb c 7~%") "me@host.org café" ""))

(dolist (regex (append *written* (loop repeat 200 collect (generated 4))))
  (format t "~S~%" regex)
  (handler-case
      (let ((scanner (ppcre:create-scanner regex)))
        (dolist (target *targets*)
          (format t " ~S" (multiple-value-list (ppcre:scan scanner target))))
        (format t "~% ~S ~S ~S~%"
                (ppcre:all-matches scanner (first *targets*))
                (ppcre:split scanner (second *targets*) :with-registers-p t)
                (ppcre:regex-replace-all scanner (fourth *targets*) "<\\&>")))
    (ppcre:ppcre-syntax-error (condition) (format t " ~A~%" condition))))

(print (ppcre:register-groups-bind (word (#'parse-integer number)) ("(\\w+) (\\d+)" "take 5")
         (list word number)))
(print (ppcre:regex-replace "(?i)fo+" "FOO bar" "frob" :preserve-case t))
(ppcre:do-matches-as-strings (match "\\w+" "one two") (print match))
(terpri)
