;;;; Packages. Rust finds the symbol for a name; the rules for changing a package are here.

(define-condition %package-error (simple-error package-error) ())

(defun %package-condition (package control arguments)
  (make-condition '%package-error :package package
                                  :format-control control :format-arguments arguments))

(defun %package-error (package control &rest arguments)
  (error (%package-condition package control arguments)))

(defun %package-slip (package remedy control &rest arguments)
  ;; An error that did no harm when all symbols shared one namespace. If no handler takes it, it is
  ;; only a warning, and the caller goes on with REMEDY.
  (let ((condition (%package-condition package control arguments)))
    (with-simple-restart (continue "Go on, ~A." remedy)
      (signal condition)
      (format *error-output* "~&warning: ~A; ~A~%" condition remedy))))

(defun %known-package (designator)
  ;; LISP and USER are the names from before the standard.
  (let ((package (or (find-package designator)
                     (find-package (cond ((string= designator "LISP") :cl)
                                         ((string= designator "USER") :cl-user)
                                         (t designator))))))
    (and package (package-name package) package)))

(defun %package (designator)
  (or (%known-package designator)
      (if (packagep designator)
          (%package-error designator "the package has been deleted")
          (%package-error designator "there is no package ~A" (string designator)))))

(defun %package-or-new (designator)
  (or (%known-package designator)
      (if (packagep designator)
          (%package designator)
          (progn (%package-slip designator "making it" "there is no package ~A" (string designator))
                 (make-package designator)))))

(defun %system-package-p (package)
  (member (package-name package) '("COMMON-LISP" "KEYWORD" "TARAI" "SB-EXT") :test #'equal))

(defun %extension-p (package)
  (member (package-name package) '("TARAI" "SB-EXT") :test #'equal))

(defun %unlocked (package)
  (when (%system-package-p package)
    (%package-error package "the package ~A is locked" (package-name package)))
  package)

;;; For each package, a plist of :USES, :LOCAL-NICKNAMES, :SHADOWING and :DOCUMENTATION.
(defvar %*package-facts*
  (let ((facts (make-hash-table)))
    (dolist (uses '((:tarai :cl :sb-ext) (:cl-user :cl :tarai :sb-ext)) facts)
      (setf (gethash (find-package (car uses)) facts)
            (list :uses (mapcar #'find-package (cdr uses)))))))

(defun %package-fact (package key)
  (getf (gethash package %*package-facts*) key))

(defun %set-%package-fact (package key value)
  (setf (getf (gethash package %*package-facts*) key) value))

(defun %relink (package &optional (names (%package-names package)))
  (%link-package package names
                 (%package-fact package :uses) (%package-fact package :local-nicknames)))

(defun package-nicknames (package)
  "Return the other names of PACKAGE."
  (cdr (%package-names (if (packagep package) package (%package package)))))

(defun package-use-list (package)
  "Return the packages that PACKAGE uses."
  (copy-list (%package-fact (%package package) :uses)))

(defun package-used-by-list (package)
  "Return the packages that use PACKAGE."
  (let ((package (%package package)))
    (remove-if-not (lambda (user) (member package (%package-fact user :uses))) (list-all-packages))))

(defun package-shadowing-symbols (package)
  "Return the symbols of PACKAGE that hide any inherited ones of their names."
  (copy-list (%package-fact (%package package) :shadowing)))

(defun list-all-packages ()
  "Return a new list of the packages."
  (remove-if-not #'package-name (reverse %*packages*)))

;;; Making, renaming and deleting.

(defun %package-name-list (name nicknames)
  (remove-duplicates (mapcar #'string (cons name nicknames)) :test #'string= :from-end t))

(defun %owner-of-name (name package)
  ;; Any package but PACKAGE that is called NAME.
  (let ((owner (let ((*package* (find-package :keyword))) (find-package name))))
    (and (not (eq owner package)) owner)))

(defun %free-names (names package)
  (remove-if (lambda (name)
               (when (%owner-of-name name package)
                 (%package-slip name "leaving it there" "the name ~A belongs to the package ~A"
                                name (package-name name))
                 t))
             names))

(defun make-package (name &key nicknames (use '(:cl)))
  "Make a package, which uses COMMON-LISP unless USE is given."
  (let* ((wanted (%package-name-list name nicknames))
         (names (%free-names wanted nil))
         (used (mapcar #'%package-or-new use))
         (package (or (find-package (car wanted)) (%relink (%make-package) names))))
    (use-package used package)
    package))

(defun rename-package (package name &optional nicknames)
  "Give PACKAGE a new name, and these nicknames in place of its own."
  (let ((package (%unlocked (%package package)))
        (names (%package-name-list (if (packagep name) (package-name name) name) nicknames)))
    (dolist (name names)
      (when (%owner-of-name name package)
        (%package-error name "there is already a package ~A" name)))
    (%relink package names)))

(defun delete-package (designator)
  "Take away the names and the symbols of a package; NIL if that was done already."
  (let ((package (find-package designator)))
    (cond ((null package)
           (cerror "Return NIL." (%package-condition designator "there is no package ~A"
                                                     (list (string designator)))))
          ((package-name package)
           (let ((users (package-used-by-list (%unlocked package))))
             (when users
               (cerror "Stop using it."
                       (%package-condition package "the package ~A is used by ~{~A~^ and ~}"
                                           (list (package-name package)
                                                 (mapcar #'package-name users)))))
             (dolist (user users)
               (unuse-package package user)))
           (dolist (symbol (%present-symbols package))
             (%place-symbol symbol package nil))
           (remhash package %*package-facts*)
           (%relink package nil)
           (when (eq *package* package)
             (setq *package* (or (find-package :cl-user) (find-package :cl))))
           t))))

;;; Conflicts.

(defun %status (symbol package)
  ;; How SYMBOL is accessible in PACKAGE, or NIL.
  (multiple-value-bind (found status) (find-symbol (symbol-name symbol) package)
    (and (eq found symbol) status)))

(defun %rival (symbol package)
  ;; A list of the other symbol of this name in PACKAGE, if there is one. The language's extensions
  ;; give way to any other.
  (multiple-value-bind (found status) (find-symbol (symbol-name symbol) package)
    (and status
         (not (eq found symbol))
         (not (and (eq status :inherited) (symbol-package found) (%extension-p (symbol-package found))))
         (list found))))

(defun %resolve-conflict (new old package)
  (flet ((defined-p (symbol) (or (fboundp symbol) (boundp symbol))))
    (let ((winner (if (and (defined-p old) (not (defined-p new))) old new))
          (names (let ((*package* (find-package :keyword)))
                   (mapcar #'prin1-to-string (list new old)))))
      (%package-slip package (format nil "taking ~A" (if (eq winner new) (car names) (cadr names)))
                     "~{~A conflicts with ~A~} in the package ~A" names (package-name package))
      (shadowing-import (list winner) package))))

(defun %prepare-to-inherit (symbol package)
  (dolist (rival (%rival symbol package))
    (unless (member rival (%package-fact package :shadowing))
      (%resolve-conflict symbol rival package))))

;;; Changing what a package holds.

(defun %symbol-list (symbols)
  (dolist (symbol (%as-list symbols) (%as-list symbols))
    (unless (symbolp symbol)
      (%type-error symbol 'symbol))))

(defun %make-present (symbol package)
  ;; A symbol that has lost its home gets this one, even if it is present already.
  (let ((status (%status symbol package)))
    (unless (and (symbol-package symbol) (member status '(:internal :external)))
      (%place-symbol symbol (if (eq package (find-package :keyword)) package (%unlocked package))
                     (if (eq status :external) :external :internal)))))

(defun import (symbols &optional (package *package*))
  "Make SYMBOLS present in PACKAGE."
  (let ((package (%package package)))
    (dolist (symbol (%symbol-list symbols) t)
      (let ((rival (%rival symbol package)))
        (if rival (%resolve-conflict symbol (car rival) package) (%make-present symbol package))))))

(defun shadowing-import (symbols &optional (package *package*))
  "Make SYMBOLS present in PACKAGE, in place of any others of their names."
  (let ((package (%unlocked (%package package))))
    (dolist (symbol (%symbol-list symbols) t)
      (%make-present symbol package)
      (setf (%package-fact package :shadowing)
            (cons symbol (remove symbol (%package-fact package :shadowing) :test #'string=))))))

(defun shadow (names &optional (package *package*))
  "Give PACKAGE symbols of its own with these NAMES, which hide any that it would inherit."
  (dolist (name (mapcar #'string (%as-list names)) t)
    (multiple-value-bind (symbol status) (find-symbol name package)
      (shadowing-import (list (if (member status '(:internal :external)) symbol (make-symbol name)))
                        package))))

(defun export (symbols &optional (package *package*))
  "Make SYMBOLS external in PACKAGE."
  (let* ((package (%package package))
         (users (package-used-by-list package)))
    (dolist (symbol (%symbol-list symbols) t)
      (unless (%status symbol package)
        (%package-slip package "importing it" "~S is not accessible in the package ~A"
                       symbol (package-name package))
        (import (list symbol) package))
      (when (member (%status symbol package) '(:internal :inherited))
        (dolist (user users)
          (unless (%system-package-p user)
            (%prepare-to-inherit symbol user)))
        (%place-symbol symbol package :external)))))

(defun unexport (symbols &optional (package *package*))
  "Make SYMBOLS internal in PACKAGE."
  (let ((package (%package package)))
    (dolist (symbol (%symbol-list symbols) t)
      (case (%status symbol package)
        ((nil) (%package-error package "~S is not accessible in the package ~A"
                               symbol (package-name package)))
        (:external (%place-symbol symbol (%unlocked package) :internal))))))

(defun %exported-namesakes (symbol packages)
  (let ((found nil))
    (dolist (package (remove-if #'%extension-p packages) found)
      (multiple-value-bind (other status) (find-symbol (symbol-name symbol) package)
        (when (eq status :external)
          (pushnew other found))))))

(defun unintern (symbol &optional (package *package*))
  "Take SYMBOL out of PACKAGE; true if it was present."
  (let ((package (%package package)))
    (when (member (%status symbol package) '(:internal :external))
      (unless (keywordp symbol)
        (%unlocked package))
      (let ((uncovered (%exported-namesakes symbol (%package-fact package :uses))))
        (when (cdr uncovered)
          (cerror "Take the first."
                  (%package-condition package "without ~S, ~{~S~^ and ~} would conflict"
                                      (list symbol uncovered))))
        (%place-symbol symbol package nil)
        (setf (%package-fact package :shadowing) (remove symbol (%package-fact package :shadowing)))
        (when (cdr uncovered)
          (shadowing-import (list (car uncovered)) package)))
      t)))

(defun use-package (packages &optional (package *package*))
  "Make PACKAGE inherit the external symbols of PACKAGES."
  (let ((package (%package package)))
    (dolist (used (mapcar #'%package-or-new (%as-list packages)) t)
      (unless (member used (%package-fact package :uses))
        (when (eq used (find-package :keyword))
          (%package-error used "the package KEYWORD cannot be used"))
        ;; An empty package has nothing to conflict with, and COMMON-LISP is large.
        (when (and (not (%extension-p used))
                   (or (%package-fact package :uses) (%present-symbols package)))
          (dolist (symbol (%present-symbols used :external))
            (%prepare-to-inherit symbol package)))
        (setf (%package-fact (%unlocked package) :uses)
              (append (%package-fact package :uses) (list used)))
        (%relink package)))))

(defun unuse-package (packages &optional (package *package*))
  "Make PACKAGE stop inheriting from PACKAGES."
  (let ((package (%unlocked (%package package))))
    (dolist (used (mapcar #'%package (%as-list packages)))
      (setf (%package-fact package :uses) (remove used (%package-fact package :uses))))
    (%relink package)
    t))

;;; Going through symbols.

(defun %package-symbols (package &optional (statuses '(:internal :external :inherited)))
  (let ((package (%package package))
        (found nil))
    (flet ((gather (symbols earlier)
             ;; A symbol that several packages export is inherited from the first.
             (dolist (symbol symbols)
               (let ((status (%status symbol package)))
                 (when (and (member status statuses)
                            (eq (eq status :inherited) (and earlier t))
                            (dolist (other (cdr earlier) t)
                              (when (eq (%status symbol other) :external)
                                (return nil))))
                   (push symbol found))))))
      (gather (%present-symbols package) nil)
      (when (member :inherited statuses)
        (let ((earlier nil))
          (dolist (used (%package-fact package :uses))
            (gather (%present-symbols used :external) (push used earlier))))))
    (nreverse found)))

(defun %all-symbols ()
  (mapcan #'%present-symbols (list-all-packages)))

(defun find-all-symbols (name)
  "Return the symbols called NAME in any package."
  (let ((name (string name)) (found nil))
    (dolist (package (list-all-packages) found)
      (multiple-value-bind (symbol status) (find-symbol name package)
        (when status
          (pushnew symbol found))))))

(defmacro do-symbols ((variable &optional (package '*package*) result) &body body)
  "Run BODY with VARIABLE bound to each symbol that is accessible in PACKAGE."
  `(dolist (,variable (%package-symbols ,package) ,result) ,@body))

(defmacro do-external-symbols ((variable &optional (package '*package*) result) &body body)
  "Run BODY with VARIABLE bound to each external symbol of PACKAGE."
  `(dolist (,variable (%present-symbols ,package :external) ,result) ,@body))

(defmacro do-all-symbols ((variable &optional result) &body body)
  "Run BODY with VARIABLE bound to each symbol of each package."
  `(dolist (,variable (%all-symbols) ,result) ,@body))

(defun %package-entries (packages statuses)
  (loop for package in (mapcar #'%package (%as-list packages))
        nconc (loop for symbol in (%package-symbols package statuses)
                    collect (list t symbol (%status symbol package) package))))

(defmacro with-package-iterator ((name packages &rest statuses) &body body)
  "In BODY, each (NAME) returns T, a symbol, its status and its package, and at last NIL."
  (unless (and statuses (subsetp statuses '(:internal :external :inherited)))
    (%syntax-error "WITH-PACKAGE-ITERATOR needs :INTERNAL, :EXTERNAL or :INHERITED, not ~S" statuses))
  (let ((entries (gensym)))
    `(let ((,entries (%package-entries ,packages ',statuses)))
       (macrolet ((,name () '(if ,entries (values-list (pop ,entries)) nil)))
         ,@body))))
