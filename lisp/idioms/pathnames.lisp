;;;; Pathnames.

;;; benchmark: pathname-parse
;;; call: (idiom-pathname-parse 5000)
;;; expect: 45000
;;; group: idioms
;;; about: parsing a namestring, and reading its components

(defun idiom-pathname-parse (n)
  (loop repeat n
        sum (let ((path (pathname "/usr/share/doc/notes.txt")))
              (+ (length (pathname-directory path)) (length (pathname-name path))))))

;;; benchmark: pathname-merge
;;; call: (idiom-pathname-merge 10000)
;;; expect: 200000
;;; group: idioms
;;; about: make-pathname, merge-pathnames and namestring

(defun idiom-pathname-merge (n)
  (loop repeat n
        sum (length (namestring (merge-pathnames (make-pathname :name "report" :type "csv")
                                                 #p"/var/data/")))))
