;;;; Loads a library from where Debian puts it, file by file as its .asd says.

(defparameter *sources* "/usr/share/common-lisp/source/")

(defpackage :asdf (:export #:defsystem #:test-op #:test-system #:load-op))

(defun load-components (components folder)
  (let ((loaded nil))
    (labels ((visit (component)
               (destructuring-bind (kind name &key depends-on ((:components inner))) component
                 (unless (member name loaded :test #'string=)
                   (push name loaded)
                   (dolist (needed depends-on)
                     (visit (find needed components :key #'second :test #'string=)))
                   (case kind
                     (:file (load (format nil "~A~A.lisp" folder name)))
                     (:module (load-components inner (format nil "~A~A/" folder name))))))))
      (mapc #'visit components))))

(defun load-system (folder &optional (name folder))
  "Load the first system that the .asd defines."
  (with-open-file (in (format nil "~A~A/~A.asd" *sources* folder name))
    (load-components (loop for form = (read in)
                           when (string= (car form) "DEFSYSTEM")
                             return (getf (cddr form) :components))
                     (format nil "~A~A/" *sources* folder))))

(defun load-source (path)
  (load (concatenate 'string *sources* path)))

(defun report-tests ()
  "Run the tests that RT holds, and print how many there are and which fail."
  (let ((count (length (funcall (intern "PENDING-TESTS" :regression-test)))))
    (let ((*standard-output* *error-output*))
      (funcall (intern "DO-TESTS" :regression-test)))
    (format t "~&~D tests; failing:~{ ~A~}~%" count (funcall (intern "PENDING-TESTS" :regression-test)))))
