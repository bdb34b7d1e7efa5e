;;;; Constant types as code. A macro such as TYPECASE writes out the standard types, which never
;;;; change. It leaves the program's own to a call of TYPEP, which is written out when it is
;;;; lowered, and lowered again if a type is redefined: see src/eval/lower/open_code.rs.

(defun %forget-open-code ()
  ;; All code that has been written out rests on this definition.
  (%set-fdefinition '%forget-open-code #'%forget-open-code))

(defun %type-test (variable type &optional resolve)
  ;; Code that tests the type of VARIABLE. With RESOLVE, names are taken as they are now defined:
  ;; it lists the types that this one is part of, as a definition may go on for ever.
  (cond ((null resolve) (%expanded-type-test variable (%expand-standard-type type) nil))
        ((or (member type resolve :test #'equal) (nthcdr 16 resolve))
         (%late-type-test variable type resolve))
        (t (%expanded-type-test variable (%expand-type type) (cons type resolve)))))

(defun %expanded-type-test (variable type resolve)
  (let* ((name (if (consp type) (car type) type))
         (arguments (and (consp type) (cdr type)))
         (predicate (%basic-predicate name)))
    (cond ((member type '(t * nil)) (and type t))
          ((and predicate (null arguments)) (%standard-call predicate variable))
          ((atom type) (%named-type-test variable type resolve))
          ((and predicate (not (eq name 'function)) (null (cddr arguments)))
           (apply #'%parameters-test variable resolve type))
          ((or (member name '(and or)) (and (eq name 'not) arguments (null (cdr arguments))))
           (%standard-call* name (mapcar (lambda (part) (%type-test variable part resolve))
                                         arguments)))
          ((eq name 'member) (%keys-test variable arguments))
          ((and (eq name 'satisfies) (symbolp (car arguments)) (null (cdr arguments)))
           (if resolve
               `(and ,(list (car arguments) variable) t)
               `(typep ,variable ',type)))
          (t (%late-type-test variable type resolve)))))

(defun %standard-call (operator &rest operands)
  (%standard-call* operator operands))

(defun %standard-call* (operator operands)
  ;; As in a backquote, OPERATOR keeps its standard meaning whatever the program defines.
  (%note-template (cons operator operands)))

(defun %late-type-test (variable type resolve)
  (if resolve `(apply #'typep ,variable '(,type)) `(typep ,variable ',type)))

(defun %named-type-test (variable name resolve)
  (let ((meaning (and (symbolp name) (%info name :type))))
    (cond ((%stream-type-p name) `(eq (%stream-type ,variable) ',name))
          ((eq meaning :structure) `(%structure-typep ,variable ',name))
          ((and resolve (symbolp name) (find-class name nil) (%instances-only-p (find-class name)))
           `(%instance-of-p ,variable ',(find-class name)))
          (t (%late-type-test variable name resolve)))))

(defun %bound-tests (variable bound inclusive exclusive)
  (cond ((eq bound '*) nil)
        ((consp bound) (list (%standard-call exclusive variable (car bound))))
        (t (list (%standard-call inclusive variable bound)))))

(defun %parameters-test (variable resolve name &optional (first '*) (second '*))
  (let ((is-small (and (eq name 'integer) (%fixnump first) (%fixnump second))))
    (flet ((part (reader type)
             (let ((part (gensym)))
               `(let ((,part ,(%standard-call reader variable))) ,(%type-test part type resolve)))))
      `(and ,(%standard-call (if is-small '%fixnump (%basic-predicate name)) variable)
            ,@(case (%parameter-kind name)
                (:range (append (%bound-tests variable first '>= '>)
                                (%bound-tests variable second '<= '<)))
                (cons (list (part 'car first) (part 'cdr second)))
                (complex (list (part 'realpart first) (part 'imagpart first)))
                (t (if resolve
                       (%array-tests variable name first second)
                       `((typep ,variable '(,name ,first ,second))))))))))

(defun %array-tests (variable name first second)
  (multiple-value-bind (element-type dimensions) (%array-parameters name first second)
    `(,@(and (not (eq element-type '*)) `((equal (array-element-type ,variable) ',element-type)))
      ,(if (equal dimensions '(*))
           `(vectorp ,variable)
           `(%dimensions-match-p ,variable ',dimensions)))))

(defun %constant-code (form function)
  ;; What FUNCTION makes of a constant FORM. A type that is wrong is left to fail at run time.
  (and (consp form) (values (ignore-errors (funcall function (cadr form))))))

(defun %open-code-typep (&optional object type &rest others)
  (and (null others)
       (%constant-code type (lambda (type) `(progn ,(%type-test object type '(:top)))))))

(defun %open-code-coerce (&optional object type-form &rest others)
  (and (null others)
       (%constant-code
        type-form
        (lambda (type)
          `(cond (,(%type-test object type '(:top)) ,object)
                 ,@(case (%expand-type type)
                     ((float single-float) `(((realp ,object) (float ,object 1f0))))
                     (double-float `(((realp ,object) (float ,object 1d0))))
                     ((list string vector simple-vector simple-string)
                      `(((%sequencep ,object) (concatenate ',(%expand-type type) ,object)))))
                 (t (%convert ,object ',type)))))))
