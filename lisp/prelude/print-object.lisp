;;;; How instances, conditions and structures print. The printer calls the %PRINTER property of a
;;;; record's name, which leads to PRINT-OBJECT only once the program has given that a method.

(defvar %*print-object* nil)

(defun %print-instance (instance stream)
  (if (and %*print-object* (%generic %*print-object* :methods))
      (print-object instance stream)
      (%print-plain-instance instance stream)))

(defun %print-plain-instance (instance stream)
  (let ((record (%instance instance :values))
        (type (%layout (%instance instance :layout) :name)))
    (cond ((and (%conditionp instance) (not *print-escape*) (not *print-readably*))
           (%report-condition instance stream))
          ((%structure-typep record '%class)
           (%print-bracketed instance stream "~S ~A" type
                             (let ((*package* (find-package :keyword)) (*print-readably* nil))
                               (prin1-to-string (%class instance :name)))))
          ((%structure-typep record '%method)
           (let ((generic (%method instance :generic)))
             (%print-bracketed instance stream "~S ~S ~{~S ~}~:S" type
                               (and generic (%generic generic :name)) (%method instance :qualifiers)
                               (%specializer-names instance))))
          (t (%print-bracketed instance stream "~S" type)))))

(defun %specializer-names (method)
  (mapcar (lambda (specializer) (if (consp specializer) specializer (%class specializer :name)))
          (%method method :specializers)))

(defun %print-bracketed (object stream control &rest arguments)
  (print-unreadable-object (object stream)
    (apply #'format stream control arguments)))

(defun %print-methods-changed (generic)
  (setq %*print-object* generic)
  (mapc #'%choose-structure-printer %*structures*))

(defun %print-method-for-p (name)
  ;; Whether the program has a method for the structure type NAME itself, or for one instance.
  (dolist (method (%generic %*print-object* :methods))
    (let ((specializer (car (%method method :specializers))))
      (when (and (not (%method method :standard))
                 (if (consp specializer)
                     (eq (%structure-name (cadr specializer)) name)
                     (member (%class specializer :name) (list name t))))
        (return t)))))

(defun %print-structure (structure stream)
  (let ((name (%structure-name structure)))
    (do ((type name (%structure-parent type)))
        ((or (null type) (%info type :printer))
         (if (and type (functionp (%info type :printer)))
             (funcall (%info type :printer) structure stream)
             (%print-slots structure stream))))))

(defun %print-slots (structure stream)
  (if (eql *print-level* 0)
      (write-char #\# stream)
      (let ((*print-level* (and *print-level* (1- *print-level*)))
            (count 0))
        (format stream "#S(~S" (%structure-name structure))
        (dolist (slot (%slot-definitions structure))
          (when (eql count *print-length*)
            (return (write-string " ..." stream)))
          (incf count)
          (format stream " ~S ~W" (intern (string (%slot-definition slot :name)) :keyword)
                  (%located structure (%slot-definition slot :location))))
        (write-char #\) stream))))

(defprotocol print-object (object stream)
  "Print OBJECT on STREAM. The printer calls this for instances, conditions and structures."
  ((object stream)
   (cond ((%instancep object) (%print-plain-instance object stream))
         ((%defined-structure-p object) (%print-structure object stream))
         (t (write object :stream stream)))
   object))
