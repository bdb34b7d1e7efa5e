;;;; The short way to make an instance: code written for one class and one list of initarg names.

;;; A plan says how MAKE-INSTANCE makes the instances of one class. Its STYLE is :DIRECT if the
;;; program has given the initialisation only :AFTER methods, :INITIALIZE if it has at least left
;;; the allocation alone, and else NIL. SHARED-AFTERS and AFTERS are the functions of those methods.
(defrecord %plan () :valid :class :layout :defaults :initargs :style :shared-afters :afters
  :constructors)

(defvar %*plans* nil)

(defun %forget-plans ()
  (when %*plans*
    (dolist (plan %*plans*)
      (setf (%plan plan :valid) nil
            (%class (%plan plan :class) :plan) nil))
    (setq %*plans* nil)
    (%forget-open-code)))

(defun %class-plan (class)
  (or (%class class :plan)
      (%quietly (car (push (setf (%class class :plan) (%make-plan class)) %*plans*)))))

(defun %make-plan (class)
  (let* ((layout (%current-layout class))
         (sample (%allocate layout))
         (calls (list (list #'make-instance class) (list #'allocate-instance class)
                      (list #'shared-initialize sample t) (list #'initialize-instance sample))))
    (destructuring-bind (making allocating sharing initializing)
        (mapcar (lambda (call) (%programs-methods (car call) (cdr call))) calls)
      (flet ((after-p (method) (equal (%method method :qualifiers) '(:after))))
        (%plan :new :valid t :class class :layout layout :defaults (%default-initargs class)
                    :initargs (apply #'%valid-initargs sample calls)
                    :style (cond ((or making allocating
                                      (%programs-methods #'make-instance
                                                         (list (%class class :name))))
                                  nil)
                                 ((every #'after-p (append sharing initializing)) :direct)
                                 (t :initialize))
                    :shared-afters (%method-functions (reverse sharing))
                    :afters (%method-functions (reverse initializing)))))))

(defun %programs-methods (function arguments)
  (remove-if (lambda (method) (%method method :standard))
             (%applicable-methods (%generic-of function) arguments)))

;;; A call of MAKE-INSTANCE whose class and initargs are constants follows the plan in line.

(defun %open-code-make-instance (&optional class-form &rest forms)
  (let* ((name (and (consp class-form) (cadr class-form)))
         (class (and name (symbolp name) (find-class name nil)))
         (initargs nil))
    (do ((tail forms (cddr tail)))
        ((not (and (consp (car tail)) (symbolp (cadr (car tail))) (cdr tail)))
         (when tail (setq class nil)))
      (setq initargs (append initargs (list (cadr (car tail)) (cadr tail)))))
    (when (and class (eq (%class class :kind) 'standard-class)
               (not (%metaobject-class-p class)) (%class class :precedence))
      (let* ((plan (%class-plan class))
             (code (and (%plan plan :style) (%plan-code plan initargs))))
        (and code
             `(if (%plan ',plan :valid)
                  ,code
                  (apply #'make-instance ,class-form (list ,@forms))))))))

(defun %plan-code (plan initargs)
  ;; INITARGS has a variable or a constant for each value. NIL if one needs a check at run time.
  (let ((bindings nil) (instance (gensym)) (arguments nil))
    (dolist (default (%plan plan :defaults))
      (unless (%initarg-tail (list (car default)) initargs)
        (push (list (gensym) (%initial-value-code (cdr default))) bindings)
        (setq initargs (append initargs (list (car default) (caar bindings))))))
    (dolist (pair (reverse (%pairs 'make-instance initargs)))
      (setq arguments (list* `',(car pair) (cadr pair) arguments)))
    (unless (or (%initarg-tail '(:allow-other-keys) initargs)
                (%unknown-keyword initargs (%plan plan :initargs)))
      `(let* ,(reverse bindings)
         ,(if (eq (%plan plan :style) :direct)
              `(let ((,instance ,(%filled-instance-code (%plan plan :layout) initargs)))
                 ,@(mapcar (lambda (after) `(funcall ',after ,instance t ,@arguments))
                           (%plan plan :shared-afters))
                 ,@(mapcar (lambda (after) `(funcall ',after ,instance ,@arguments))
                           (%plan plan :afters))
                 ,instance)
              `(let ((,instance (%allocate ',(%plan plan :layout))))
                 (initialize-instance ,instance ,@arguments)
                 ,instance))))))

(defun %initial-value-code (initial)
  (if (consp initial) `',(car initial) `(funcall ',initial)))

(defun %filled-instance-code (layout initargs)
  (let ((locals nil) (shared nil))
    (dolist (slot (reverse (%layout layout :slots)))
      (let* ((location (%slot-definition slot :location))
             (initial (%slot-definition slot :initial))
             (given (%initarg-tail (%slot-definition slot :initargs) initargs))
             (value (cond (given (cadr given))
                          (initial (%initial-value-code initial))
                          (t ''%unbound))))
        (cond ((integerp location) (push value locals))
              (given (push `(%set-cdr ',location ,value) shared))
              (initial (push `(when (eq (cdr ',location) '%unbound) (%set-cdr ',location ,value))
                             shared)))))
    `(progn ,@shared
            (%instance :new :layout ',layout :names ',(%layout layout :names)
                            :values (%make-structure '%values ,@locals)))))

;;; Any other call looks for a function that has that code. A plan keeps a few, in an alist by the
;;; names of the initargs.

(defun %constructor (plan initargs)
  ;; A function of INITARGS, or NIL if the call must go the long way.
  (dolist (entry (%plan plan :constructors) (%quietly (%add-constructor plan initargs)))
    (do ((keys (car entry) (cdr keys))
         (tail initargs (cddr tail)))
        ((not (and keys (cdr tail) (eq (car keys) (car tail))))
         (unless (or keys tail)
           (return-from %constructor (cdr entry)))))))

(defun %add-constructor (plan initargs)
  (when (and (%plan plan :style) (not (nthcdr 15 (%plan plan :constructors))))
    (let* ((keys (mapcar #'car (%pairs 'make-instance (%with-defaults initargs nil))))
           (variables (mapcar #'%temporary keys))
           (code (%plan-code plan (mapcan #'list keys variables)))
           (tail (gensym))
           (function (and code
                          (eval `(lambda (,tail)
                                   (declare (%standard))
                                   (let* ,(mapcan (lambda (variable)
                                                    (list `(,variable (cadr ,tail))
                                                          `(,tail (cddr ,tail))))
                                                  variables)
                                     ,code))))))
      (push (cons keys function) (%plan plan :constructors))
      function)))
