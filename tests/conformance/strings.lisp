;;;; Strings: designators, order, case, trimming and parse-integer.

(show (string "abc") (string 'abc) (string :key) (string #\a) (string nil) (string 1)
      (stringp "") (stringp #\a) (stringp (vector #\a)) (simple-string-p "a") (simple-string-p 'a)
      (simple-string-p (make-array 2 :element-type 'character :fill-pointer 0))
      (make-string 3 :initial-element #\x) (length (make-string 2)) (make-string -1))

(dolist (pair '(("abc" "abc") ("abc" "abd") ("abc" "ab") ("" "a") ("ABC" "abc") ("b" "Ab") (abc "ABC") (#\a "a")))
  (print pair)
  (dolist (comparison '(string= string/= string< string> string<= string>= string-equal string-not-equal
                        string-lessp string-greaterp string-not-greaterp string-not-lessp))
    (format t " ~S" (apply comparison pair))))

(show (string= "together" "frog" :start1 1 :end1 3 :start2 2) (string< "aaab" "aac" :start1 1)
      (string-equal "Abc" "aBd" :end1 2 :end2 2) (string= "a" "a" :end1 nil)
      (string= "a" "b" :start1 2) (string= "a" 1) (string= "a" "a" :start 0)
      (string= "ab" (make-array 3 :element-type 'character :initial-contents "abc" :fill-pointer 2))
      (string-upcase "Hello, World") (string-downcase 'hello) (string-upcase "hello" :start 1 :end 3)
      (string-capitalize "don't STOP the-music 2nd") (string-capitalize "abc def" :start 1)
      (let ((s (copy-seq "abc"))) (list (string-upcase s) s))
      (let ((s (copy-seq "abc def"))) (nstring-upcase s :end 2) s)
      (nstring-downcase (copy-seq "ABC")) (nstring-capitalize (copy-seq "one two")) (nstring-upcase 'a)
      (string-trim " " "  a b  ") (string-left-trim "ab" "abcab") (string-right-trim '(#\a #\b) "abcab")
      (string-trim "a" "aaa") (string-trim "" "a") (string-trim "A" 'aba))

(show (parse-integer "123") (parse-integer "  -45  ") (parse-integer "+7") (parse-integer "ff" :radix 16)
      (parse-integer "123456789012345678901234567890") (parse-integer "a12b" :start 1 :end 3)
      (parse-integer "12 ab" :junk-allowed t) (parse-integer " x" :junk-allowed t)
      (parse-integer "" :junk-allowed t) (parse-integer "-" :junk-allowed t)
      (parse-integer "12  " :junk-allowed t)
      (parse-integer "") (parse-integer "-") (parse-integer "1 2") (parse-integer "1.5") (parse-integer "1_000")
      (parse-integer 12) (parse-integer "1" :radix 1))
