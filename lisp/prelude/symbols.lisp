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
      (when (fboundp symbol) (%set-symbol-function copy (symbol-function symbol)))
      (%set-symbol-plist copy (copy-list (symbol-plist symbol))))
    copy))

(defvar %*gentemp-counter* 0)

(defun gentemp (&optional (prefix "T") package)
  "Intern a symbol that did not exist, named by PREFIX and a number."
  (do () (nil)
    (setq %*gentemp-counter* (1+ %*gentemp-counter*))
    (multiple-value-bind (symbol existed)
        (intern (format nil "~A~D" prefix %*gentemp-counter*) package)
      (unless existed (return symbol)))))

(defun symbol-package (symbol)
  "The keyword that stands for the package of SYMBOL, or NIL if it is uninterned."
  (cond ((keywordp symbol) :keyword)
        ((or (null symbol) (eq (find-symbol (symbol-name symbol)) symbol)) :common-lisp-user)))
