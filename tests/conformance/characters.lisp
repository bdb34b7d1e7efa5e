;;;; Characters: classes, case, order and names.

(dolist (code '(0 9 10 32 48 57 65 90 95 97 122 126 127 160 181 201 215 223 233 255 955 8364 20013))
  (let ((c (code-char code)))
    (print (list (char-code c) (char-code (char-upcase c)) (char-code (char-downcase c))
                 (alpha-char-p c) (and (alphanumericp c) t) (upper-case-p c) (lower-case-p c)
                 (both-case-p c) (graphic-char-p c) (standard-char-p c)
                 (digit-char-p c) (digit-char-p c 36)))))

(show (characterp #\a) (characterp "a") (char-int #\A) char-code-limit (code-char -1) (char-code 65)
      (character "a") (character 'a) (character #\a) (character "ab")
      (digit-char 7) (digit-char 10) (digit-char 11 16) (digit-char-p #\2 2) (digit-char-p #\1 37)
      (char= #\a) (char= #\a #\a #\a) (char= #\a #\A) (char/= #\a #\b #\a) (char/= #\a #\b #\c)
      (char< #\a #\b #\c) (char< #\a #\a) (char<= #\a #\a #\b) (char> #\a #\B) (char>= #\b #\c)
      (char-equal #\a #\A) (char-not-equal #\a #\b #\A) (char-lessp #\a #\B) (char-lessp #\_ #\a)
      (char-greaterp #\a #\B) (char-not-greaterp #\a #\A) (char-not-lessp #\a #\B) (char= #\a 1)
      (char-name (code-char 32)) (char-name #\Newline) (char-name #\Tab) (char-name (code-char 127))
      (name-char "newline") (name-char 'tab) (name-char "no such name") (alpha-char-p "a"))

(show (map 'list (lambda (c) (list (and (alpha-char-p c) t) (char= c #\a) (char-code c))) "@AZ[`az{é×")
      (mapcar (lambda (x) (ignore-errors (list (char= x x) (char-code x)))) '(97 a "a"))
      (equalp #\k (code-char 8490)) (equalp #\k #\K))

(show (mapcar #'name-char '("Ht" "Lf" "Nl" "Ff" "Cr" "Sp")))

;;; The same answers from the nodes, for ASCII and beyond.
(defun classify-character (c other)
  (list (alphanumericp c) (digit-char-p c) (char-equal c other) (char= c other) (char< c other)
        (char-code (char-upcase c)) (char-code (char-downcase c))))

(show (classify-character #\a #\A)
      (classify-character #\7 #\7)
      (classify-character #\@ #\`)
      (classify-character (code-char 233) (code-char 201))
      (classify-character #\a 1)
      (search "na" "banana" :test #'char= :from-end t)
      (search '(1) "a" :test #'char=))
