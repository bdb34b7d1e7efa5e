;;;; Printing, formatting and reading, on strings.

(defvar *datum* '(defun area (shape) (* 314/100 (expt (radius shape) 2)) "a circle" #\c :done))
(defvar *lines* (format nil "~{line number ~D of the text~%~}" (loop for i below 20 collect i)))

;;; benchmark: format-simple
;;; call: (idiom-format-simple 500)
;;; expect: 14389
;;; group: idioms
;;; about: format with ~A, ~S and ~D

(defun idiom-format-simple (n)
  (loop for i below n sum (length (format nil "~A has ~D item~:P: ~S~%" 'basket i "eggs"))))

;;; benchmark: format-table
;;; call: (idiom-format-table 500)
;;; expect: 18228
;;; group: idioms
;;; about: format with widths, floats and iteration

(defun idiom-format-table (n)
  (loop for i below n
        sum (length (format nil "~10A~6D ~8,2F ~X ~{~A~^, ~}" "row" i (/ i 4.0) i '(1 2 3)))))

;;; benchmark: print-data
;;; call: (idiom-print-data 2000)
;;; expect: 152000
;;; group: idioms
;;; about: prin1-to-string of a list

(defun idiom-print-data (n)
  (let ((*print-pretty* nil) (*package* (symbol-package 'area)))
    (loop repeat n sum (length (prin1-to-string *datum*)))))

;;; benchmark: read-data
;;; call: (idiom-read-data 2000)
;;; expect: 6000
;;; group: idioms
;;; about: read-from-string

(defun idiom-read-data (n)
  (loop repeat n
        sum (length (read-from-string "(let ((x 12) (y 3.5)) (list 'x \"text\" #\\a :key (+ x y)))"))))

;;; benchmark: stream-output
;;; call: (idiom-stream-output 500)
;;; expect: 75000
;;; group: idioms
;;; about: with-output-to-string, write-char, write-string and princ

(defun idiom-stream-output (n)
  (loop repeat n
        sum (length (with-output-to-string (out)
                      (dotimes (i 20)
                        (write-string "item" out)
                        (write-char #\Space out)
                        (princ i out)
                        (terpri out))))))

;;; benchmark: stream-lines
;;; call: (idiom-stream-lines 2000)
;;; expect: 1020000
;;; group: idioms
;;; about: read-line from a string

(defun idiom-stream-lines (n)
  (loop repeat n
        sum (with-input-from-string (in *lines*)
              (loop for line = (read-line in nil) while line sum (length line)))))

;;; benchmark: stream-characters
;;; call: (idiom-stream-characters 1000)
;;; expect: 20000
;;; group: idioms
;;; about: read-char and peek-char

(defun idiom-stream-characters (n)
  (loop repeat n
        sum (with-input-from-string (in *lines*)
              (loop for c = (read-char in nil)
                    while c
                    count (and (digit-char-p c) (eql (peek-char nil in nil) #\Space))))))
