;;;; Characters and strings.

(defvar *sentence* "The quick brown fox, aged 12, jumps over the lazy dog and runs 300 metres home")
(defvar *names* '("walnut" "Almond" "pecan" "hazel" "Cashew" "peanut" "chestnut" "Brazil" "pine"))

;;; benchmark: character-classes
;;; call: (idiom-character-classes 2000)
;;; expect: 136000
;;; group: idioms
;;; about: alpha-char-p, digit-char-p, upper-case-p and char=

(defun idiom-character-classes (n)
  (loop repeat n
        sum (loop for c across *sentence*
                  sum (cond ((upper-case-p c) 3) ((alpha-char-p c) 1) ((char= c #\Space) 0)
                            ((digit-char-p c)) (t 2)))))

;;; benchmark: character-codes
;;; call: (idiom-character-codes 500)
;;; expect: 50000
;;; group: idioms
;;; about: a Caesar cipher with char-code, code-char and char<=

(defun rotate-letter (c)
  (if (char<= #\a c #\z)
      (code-char (+ (char-code #\a) (mod (+ (- (char-code c) (char-code #\a)) 13) 26)))
      (char-downcase c)))

(defun idiom-character-codes (n)
  (loop repeat n sum (char-code (char (map 'string #'rotate-letter *sentence*) 4))))

;;; benchmark: string-index
;;; call: (idiom-string-index 2000)
;;; expect: 202000
;;; group: idioms
;;; about: make-string, char and its setf

(defun idiom-string-index (n)
  (loop with length = (length *sentence*)
        repeat n
        sum (let ((mirror (make-string length :initial-element #\Space)))
              (dotimes (i length (char-code (schar mirror 0)))
                (setf (char mirror (- length i 1)) (char *sentence* i))))))

;;; benchmark: string-case
;;; call: (idiom-string-case 10000)
;;; expect: 780000
;;; group: idioms
;;; about: string-upcase, string-downcase and string-capitalize

(defun idiom-string-case (n)
  (loop repeat n
        sum (length (string-capitalize (string-downcase (string-upcase *sentence*))))))

;;; benchmark: string-compare
;;; call: (idiom-string-compare 10000)
;;; expect: 90000
;;; group: idioms
;;; about: string=, string<, string-equal and equal

(defun idiom-string-compare (n)
  (loop repeat n
        sum (loop for name in *names*
                  count (string= name "peanut") count (string< name "pecan")
                  count (string-equal name "BRAZIL") count (equal name "pine"))))

;;; benchmark: string-concatenate
;;; call: (idiom-string-concatenate 1000)
;;; expect: 70000
;;; group: idioms
;;; about: concatenate of short strings

(defun idiom-string-concatenate (n)
  (loop repeat n
        sum (let ((line ""))
              (dolist (name *names* (length line))
                (setq line (concatenate 'string line name ", "))))))

;;; benchmark: string-split
;;; call: (idiom-string-split 2000)
;;; expect: 32000
;;; group: idioms
;;; about: splitting into words with position and subseq

(defun split-words (string)
  (loop for start = 0 then (1+ end)
        for end = (position #\Space string :start start)
        collect (subseq string start end)
        while end))

(defun idiom-string-split (n)
  (loop repeat n sum (length (split-words *sentence*))))

;;; benchmark: string-search
;;; call: (idiom-string-search 2000)
;;; expect: 238000
;;; group: idioms
;;; about: search, count and find in a string

(defun idiom-string-search (n)
  (loop repeat n
        sum (+ (search "metres" *sentence*) (count #\e *sentence*) (if (find #\! *sentence*) 1 0)
               (search "LAZY" *sentence* :test #'char-equal))))

;;; benchmark: string-edit
;;; call: (idiom-string-edit 2000)
;;; expect: 192000
;;; group: idioms
;;; about: string-trim, remove, substitute and reverse

(defun idiom-string-edit (n)
  (loop repeat n
        sum (+ (length (string-trim '(#\Space #\Tab) "   padded on both sides  "))
               (length (reverse (substitute #\_ #\Space (remove #\, *sentence*)))))))

;;; benchmark: string-sort
;;; call: (idiom-string-sort 1000)
;;; expect: 12000
;;; group: idioms
;;; about: sort with string< and string-lessp

(defun idiom-string-sort (n)
  (loop repeat n
        sum (+ (length (first (sort (copy-list *names*) #'string<)))
               (length (first (sort (copy-list *names*) #'string-lessp))))))

;;; benchmark: string-numbers
;;; call: (idiom-string-numbers 5000)
;;; expect: 12557500
;;; group: idioms
;;; about: parse-integer and princ-to-string

(defun idiom-string-numbers (n)
  (loop for i below n
        sum (+ (parse-integer (princ-to-string i))
               (parse-integer *sentence* :start 26 :junk-allowed t))))

;;; benchmark: string-buffer
;;; call: (idiom-string-buffer 500)
;;; expect: 39000
;;; group: idioms
;;; about: a string that grows by vector-push-extend, and coerce to a list and back

(defun idiom-string-buffer (n)
  (loop repeat n
        sum (let ((buffer (make-array 0 :element-type 'character :adjustable t :fill-pointer 0)))
              (dolist (c (coerce *sentence* 'list))
                (vector-push-extend c buffer))
              (length (coerce (coerce buffer 'list) 'string)))))
