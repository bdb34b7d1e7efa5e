;;;; The less usual functions on symbols.

(defun remprop (symbol indicator)
  "Remove the property of SYMBOL under INDICATOR; true if there was one."
  (let ((header (list* nil nil (symbol-plist symbol))))
    (%check-not-circular header)
    (do ((before (cdr header) (cddr before)))
        ((null (cdr before)) nil)
      (when (eq (cadr before) indicator)
        (let ((removed (cdr before)))
          (rplacd before (cddr removed))
          (%set-symbol-plist symbol (cddr header))
          (return removed))))))

(defun copy-symbol (symbol &optional copy-properties)
  "An uninterned symbol named as SYMBOL; COPY-PROPERTIES copies its value, function and plist."
  (let ((copy (make-symbol (symbol-name symbol))))
    (when copy-properties
      (when (boundp symbol) (set copy (symbol-value symbol)))
      (cond ((macro-function symbol) (%set-macro-function copy (macro-function symbol)))
            ((fboundp symbol) (%set-symbol-function copy (symbol-function symbol))))
      (%set-symbol-plist copy (copy-list (symbol-plist symbol))))
    copy))

(defvar %*gentemp-counter* 0)

(defun gentemp (&optional (prefix "T") (package *package*))
  "Intern a symbol that did not exist, named by PREFIX and a number."
  (unless (stringp prefix)
    (%type-error prefix 'string))
  (do () (nil)
    (setq %*gentemp-counter* (1+ %*gentemp-counter*))
    (multiple-value-bind (symbol existed)
        (intern (format nil "~A~D" prefix %*gentemp-counter*) package)
      (unless existed (return symbol)))))

(defun apropos-list (text &optional package)
  "Return the symbols whose names contain TEXT, in any case: those of PACKAGE, or of all."
  (let ((text (string text)) (found nil))
    (dolist (symbol (if package (%package-symbols package) (%all-symbols)))
      (when (and (search text (symbol-name symbol) :test #'char-equal)
                 (or package (not (%helper-p symbol))))
        (push symbol found)))
    (loop for (symbol next) on (sort found #'string<)
          unless (and symbol (eq symbol next)) collect symbol)))

(defun %helper-p (symbol)
  (and (eq (symbol-package symbol) (find-package :tarai))
       (not (eq (%status symbol :tarai) :external))))

(defun apropos (text &optional package)
  "Print the symbols that APROPOS-LIST finds, and say which have a value or a function."
  (dolist (symbol (apropos-list text package) (values))
    (format t "~&~S~:[~; (bound)~]~:[~; (fbound)~]~%" symbol (boundp symbol) (fboundp symbol))))
