;;;; Packages.

(defpackage :idiom-stock (:use) (:export #:bolt #:nut #:washer #:screw #:rivet))

;;; benchmark: package-lookup
;;; call: (idiom-package-lookup 50000)
;;; expect: 100000
;;; group: idioms
;;; about: find-package, find-symbol and symbol-package

(defun idiom-package-lookup (n)
  (loop repeat n
        sum (loop for name in '("BOLT" "NAIL" "RIVET")
                  count (let ((symbol (find-symbol name (find-package :idiom-stock))))
                          (and symbol (package-name (symbol-package symbol)))))))

;;; benchmark: package-iterate
;;; call: (idiom-package-iterate 20000)
;;; expect: 460000
;;; group: idioms
;;; about: do-external-symbols

(defun idiom-package-iterate (n)
  (let ((letters 0))
    (dotimes (i n letters)
      (do-external-symbols (symbol :idiom-stock)
        (incf letters (length (symbol-name symbol)))))))
