;;;; DOCUMENTATION, DESCRIBE and their kin.

;;; The documentation of objects that are not symbols, each with an alist by kind. A (SETF name)
;;; is under the kind (SETF) of its symbol.
(defvar %*documentation* (make-hash-table :test 'eq))

(defun %store-documentation (object kind string)
  (cond ((symbolp object) (%set-info object kind string))
        ((consp object) (%set-info (cadr object) (if (eq kind 'function) :setf-function :setf-other)
                                   string))
        ((packagep object) (setf (%package-fact object :documentation) string))
        ((and (%classp object) (symbolp (%proper-name object)))
         (%set-info (%proper-name object) 'type string))
        (t (%set-gethash object %*documentation* string))))

(defun %documented-function (name)
  (and (fboundp name)
       (not (and (symbolp name) (special-operator-p name)))
       (or (and (symbolp name) (macro-function name)) (%untraced-definition name))))

(defun %documentation (object kind)
  (flet ((of-function ()
           (let ((function (and (eq kind 'function) (%documented-function object))))
             (cond (function (%documentation function t))
                   ((eq kind 'function) (%function-documentation object))))))
    (cond ((symbolp object)
           (or (%info object kind)
               (and (eq kind 'type) (%info object 'structure))
               (and (eq kind 'variable) (%variable-documentation object))
               (of-function)))
          ((consp object)
           (or (%info (cadr object) (if (eq kind 'function) :setf-function :setf-other))
               (of-function)))
          ((packagep object) (%package-fact object :documentation))
          ((and (%classp object) (symbolp (%proper-name object)))
           (%documentation (%proper-name object) 'type))
          (t (multiple-value-bind (string is-set) (gethash object %*documentation*)
               (cond (is-set string)
                     ((functionp object) (%function-documentation object))))))))

(defprotocol documentation (object kind)
  "Return the documentation string of OBJECT, or of a name as a FUNCTION, VARIABLE, TYPE and so on."
  ((object kind) (%documentation object kind)))

(defprotocol (setf documentation) (string object kind)
  "Change the documentation string of OBJECT."
  ((string object kind)
   (let ((function (and (eq kind 'function) (%function-name-p object)
                        (%documented-function object))))
     (when (and (symbolp object) (member kind '(type structure)) (%info object :slots))
       (%set-info object 'structure string)
       (%set-info object 'type string))
     (%store-documentation (or function object) kind string))))

(defun describe (object &optional stream)
  "Print what is known of OBJECT: for a symbol, all that it names, with the documentation."
  (let ((stream (case stream ((nil) *standard-output*) ((t) *terminal-io*) (t stream)))
        (*print-readably* nil))
    (fresh-line stream)
    (describe-object object stream)
    (values)))

(defprotocol describe-object (object stream)
  "Print the description of OBJECT on STREAM, for DESCRIBE."
  ((object stream)
   (let ((*print-length* (or *print-length* 20))
         (*print-level* (or *print-level* 5)))
     (format stream "~S~%  [~(~A~)]~%" object (%class (class-of object) :name))
     (%describe-parts object stream))))

(defun %describe-line (stream label control &rest arguments)
  ;; Nothing if the first of ARGUMENTS is NIL.
  (when (car arguments)
    (format stream "  ~A: ~?~%" label control arguments)))

(defun %describe-parts (object stream)
  (flet ((line (&rest arguments) (apply #'%describe-line stream arguments)))
    (typecase object
      (symbol (%describe-symbol object stream))
      (function (%describe-function object stream))
      (character (line "Code" "~D" (char-code object)))
      (cons (line "Length" "~D" (ignore-errors (list-length object))))
      (array (line "Element type" "~S" (array-element-type object))
             (line "Dimensions" "~S" (array-dimensions object))
             (line "Fill pointer" "~D"
                   (and (array-has-fill-pointer-p object) (fill-pointer object))))
      (hash-table (line "Test" "~S" (hash-table-test object))
                  (line "Count" "~D" (hash-table-count object)))
      (t (cond ((%classp object) (%describe-class object stream))
               (t (line "Documentation" "~A" (%documentation object t))
                  (%describe-slots object stream)))))))

(defun %describe-slots (object stream)
  (dolist (name (%slot-names (%slot-definitions object)))
    (format stream "  ~A = ~:[#<unbound slot>~;~S~]~%" (string-left-trim "%" name)
            (slot-boundp object name) (and (slot-boundp object name) (slot-value object name)))))

(defun %describe-function (function stream)
  (let ((generic (%generic-of function)))
    (format stream "  Lambda list: ~:A~%"
            (if generic (%generic generic :lambda-list) (%function-lambda-list function)))
    (%describe-line stream "Documentation" "~A" (%documentation function t))
    (dolist (method (and generic (reverse (%generic generic :methods))))
      (format stream "  Method: ~{~S ~}~:S~%" (%method method :qualifiers)
              (%specializer-names method)))))

(defun %describe-class (class stream)
  (flet ((names (label classes)
           (%describe-line stream label "~{~S~^, ~}"
                           (mapcar (lambda (class) (%class class :name)) classes))))
    (%describe-line stream "Documentation" "~A" (%documentation class t))
    (names "Direct superclasses" (%class class :supers))
    (unless (%standard-class-p class)
      (names "Direct subclasses" (reverse (%class class :subclasses)))
      (%describe-line stream "Slots" "~{~S~^, ~}"
                      (%slot-names
                       (cond ((eq (%class class :kind) 'structure-class)
                              (%structure-slot-definitions class))
                             ((%undefined-ancestor class) (%class class :direct-slots))
                             (t (%effective-slots class))))))))

(defun %describe-symbol (symbol stream)
  (flet ((heading (what) (format stream "~%~S names ~A:~%" symbol what))
         (documented (kind)
           (%describe-line stream "Documentation" "~A" (%documentation symbol kind))))
    (when (or (boundp symbol) (%info symbol 'variable))
      (heading (if (constantp symbol) "a constant" "a variable"))
      (format stream "  ~:[It has no value.~;Value: ~S~]~%"
              (boundp symbol) (and (boundp symbol) (symbol-value symbol)))
      (documented 'variable))
    (cond ((special-operator-p symbol) (heading "a special form") (documented 'function))
          ((fboundp symbol)
           (let ((function (%documented-function symbol)))
             (heading (cond ((macro-function symbol) "a macro")
                            ((%generic-of function) "a generic function")
                            (t "a function")))
             (%describe-function function stream))))
    (cond ((find-class symbol nil) (heading "a class") (%describe-class (find-class symbol) stream))
          ((%info symbol :type) (heading "a type") (documented 'type)))
    (when (symbol-plist symbol)
      (format stream "~%Its property list is ~S.~%" (symbol-plist symbol)))))

(defun inspect (object)
  "The same as DESCRIBE: there is no interactive inspector."
  (describe object))

(defun disassemble (function)
  "Describe FUNCTION, which may be a name or a lambda expression. It has no machine code to show."
  (let ((function (cond ((functionp function) function)
                        ((and function (%function-name-p function))
                         (or (%documented-function function) (fdefinition function)))
                        ((typep function '(cons (eql lambda))) (coerce function 'function))
                        (t (%type-error function '(or function (and symbol (not null))
                                                   (cons (eql lambda))
                                                   (cons (eql setf) (cons symbol null))))))))
    (describe function)
    (format t "  It runs as a tree of nodes, and has no machine code or bytecode.~%")))
