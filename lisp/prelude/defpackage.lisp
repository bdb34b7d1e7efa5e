;;;; DEFPACKAGE and IN-PACKAGE.

(defun %option-arguments (key options)
  ;; The arguments of each option KEY.
  (mapcar #'cdr (remove key options :key #'car :test-not #'eq)))

(defun %option-names (key options)
  (mapcan (lambda (arguments)
            (mapcar #'string (if (member key '(:import-from :shadowing-import-from))
                                 (cdr arguments)
                                 arguments)))
          (%option-arguments key options)))

(defun %check-package-options (options)
  (dolist (option options)
    (unless (and (consp option)
                 (member (car option) '(:nicknames :documentation :use :shadow :shadowing-import-from
                                        :import-from :export :intern :size
                                        :local-nicknames :lock :implement)))
      (%syntax-error "~S is not an option of DEFPACKAGE" option)))
  (dolist (key '(:size :documentation))
    (when (cdr (%option-arguments key options))
      (%syntax-error "DEFPACKAGE has more than one ~S" key)))
  (dolist (keys '((:shadow :intern) (:shadow :import-from) (:shadow :shadowing-import-from)
                  (:intern :import-from) (:intern :shadowing-import-from) (:intern :export)
                  (:import-from :shadowing-import-from)))
    (dolist (name (%option-names (car keys) options))
      (when (member name (%option-names (cadr keys) options) :test #'string=)
        (%syntax-error "DEFPACKAGE has ~A under both ~{~S and ~S~}" name keys)))))

(defun %imported-symbols (key options)
  (mapcan (lambda (arguments)
            (let ((source (%package-or-new (car arguments))))
              (mapcar (lambda (name)
                        (unless (nth-value 1 (find-symbol (string name) source))
                          (%package-slip source "making it" "the package ~A has no symbol ~A"
                                         (package-name source) (string name)))
                        (values (intern (string name) source)))
                      (cdr arguments))))
          (%option-arguments key options)))

(defun %define-package (name options)
  ;; Evaluated again, a definition adds to the package.
  (let* ((old (%owner-of-name name nil))
         (names (%free-names (%package-name-list name (%option-names :nicknames options)) old))
         (used (if (assoc :use options)
                   (mapcar #'%package-or-new (apply #'append (%option-arguments :use options)))
                   (and (not old) :cl)))
         (hiding (%imported-symbols :shadowing-import-from options))
         (imported (%imported-symbols :import-from options))
         (package (or old (%make-package))))
    (dolist (pair (apply #'append (%option-arguments :local-nicknames options)))
      (push (cons (string (car pair)) (%package (cadr pair)))
            (%package-fact package :local-nicknames)))
    (unless (%system-package-p package)
      (%relink package (%package-name-list (or (package-name package) name)
                                           (append (package-nicknames package) names)))
      (shadow (%option-names :shadow options) package)
      (shadowing-import hiding package)
      (use-package used package)
      (import imported package))
    (flet ((symbols (key)
             (mapcar (lambda (name) (values (intern name package))) (%option-names key options))))
      (symbols :intern)
      (export (symbols :export) package))
    (dolist (arguments (%option-arguments :documentation options) package)
      (setf (%package-fact package :documentation) (car arguments)))))

(defmacro defpackage (name &rest options)
  "Define the package NAME. Without a :USE option it uses COMMON-LISP."
  (%check-package-options options)
  `(%define-package ,(string name) ',options))

(defun %old-in-package (name &key nicknames use)
  (%define-package (if (%known-package name) (package-name name) (string name))
                   `((:nicknames ,@nicknames) (:use :cl ,@(%as-list use)))))

(defmacro in-package (name &rest options)
  "Make the package NAME current. In its form of 1984, with a quote, this makes the package too."
  `(setq *package* ,(if (or (consp name) options)
                        `(%old-in-package ,(if (consp name) name (string name)) ,@options)
                        `(%package-or-new ,(string name)))))
