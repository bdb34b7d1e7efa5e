;;;; DEFSTRUCT. A slot is described by a list (name default read-only). The slots of a
;;;; structure made of a list or vector include its name and padding, which have no name.

(defun %structure-options (key options)
  ;; The arguments of each option KEY; one written as a bare keyword has none.
  (let ((found nil))
    (dolist (option options (nreverse found))
      (when (eq (car (%as-list option)) key)
        (push (cdr (%as-list option)) found)))))

(defun %structure-option (key options &optional default)
  (let ((arguments (car (%structure-options key options))))
    (if arguments (car arguments) default)))

(defun %parse-slot (description)
  (destructuring-bind (name &optional default &key read-only type) (%as-list description)
    (declare (ignore type))
    (unless (and name (symbolp name))
      (%syntax-error "the name of a slot must be a symbol, not ~S" name))
    (list name default read-only)))

(defun %inherited-slots (parent overrides)
  (let ((slots (cdr (or (%info parent :slots)
                        (%syntax-error "~S cannot be included: it is not a structure" parent))))
        (overrides (mapcar #'%parse-slot overrides)))
    (dolist (override overrides)
      (unless (assoc (car override) slots)
        (%syntax-error "the structure ~S has no slot ~S" parent (car override))))
    (mapcar (lambda (slot) (or (assoc (car slot) overrides) slot)) slots)))

(defun %structure-layout (name options descriptions)
  ;; Two values: all the slots, and the index of the one that holds the name, if any does.
  (let* ((include (car (%structure-options :include options)))
         (before (append (and include (%inherited-slots (car include) (cdr include)))
                         (make-list (%structure-option :initial-offset options 0))))
         (named (and (%structure-option :type options) (%structure-options :named options)))
         (slots (append before (and named `((nil ',name))) (mapcar #'%parse-slot descriptions))))
    (do ((tail slots (cdr tail)))
        ((null tail) (values slots (and named (length before))))
      (when (and (caar tail) (assoc (caar tail) (remove nil (cdr tail) :key #'car) :test #'string=))
        (%syntax-error "the structure ~S has two slots named ~S" name (caar tail))))))

(defun %standard-function (name lambda-list purity form)
  `(defun ,name ,lambda-list
     (declare (%standard) ,@(and purity `((%purity ,purity))))
     ,form))

(defun %structure-constructor (constructor lambda-list name type values defaults)
  (%standard-function constructor lambda-list
                     (and (not (member nil (mapcar #'%literal-p defaults))) :reads)
                     (cond ((null type) `(%make-structure ',name ,@values))
                           ((eq type 'list) `(list ,@values))
                           ((eq type 'vector) `(vector ,@values))
                           (t `(coerce (list ,@values) ',type)))))

(defun %keyword-constructor (constructor name type slots)
  ;; The parameters are new symbols, since a slot may be named as a special variable is.
  (let ((parameters nil) (values nil))
    (dolist (slot (reverse slots))
      (if (car slot)
          (let ((variable (make-symbol (symbol-name (car slot)))))
            (push `((,(intern (symbol-name variable) :keyword) ,variable) ,(cadr slot)) parameters)
            (push variable values))
          (push (cadr slot) values)))
    (%structure-constructor constructor `(&key ,@parameters) name type values
                            (mapcar #'cadr slots))))

(defun %positional-constructor (constructor lambda-list name type slots)
  ;; An optional or keyword parameter with no default of its own takes that of its slot.
  (let ((section nil) (parameters nil) (variables nil) (defaults (mapcar #'cadr slots)))
    (dolist (parameter lambda-list)
      (if (member parameter lambda-list-keywords)
          (setq section parameter)
          (let* ((parts (%as-list parameter))
                 (variable (if (consp (car parts)) (cadr (car parts)) (car parts))))
            (setq variables (list* variable (caddr parts) variables))
            (push (cadr parts) defaults)
            (when (and (member section '(&optional &key)) (null (cdr parts)))
              (setq parameter (list (car parts) (cadr (assoc variable slots)))))))
      (push parameter parameters))
    (%structure-constructor
     constructor (nreverse parameters) name type
     (mapcar (lambda (slot)
               (if (and (car slot) (member (car slot) variables)) (car slot) (cadr slot)))
             slots)
     defaults)))

(defun %structure-constructors (name options slots)
  (let ((type (%structure-option :type options)))
    (mapcar (lambda (arguments)
              (let ((constructor (if arguments (car arguments) (%symbol "MAKE-" name))))
                (cond ((null constructor) nil)
                      ((cdr arguments)
                       (%positional-constructor constructor (cadr arguments) name type slots))
                      (t `(%set-info ',name :keyword-constructor
                                     ,(%keyword-constructor constructor name type slots))))))
            (or (%structure-options :constructor options) '(())))))

(defun %slot-accessors (accessor name type index read-only)
  (multiple-value-bind (reader writer arguments)
      (cond ((null type) (values '%slot '%set-slot `(object ',name ,index)))
            ((eq type 'list) (values 'nth '%set-nth `(,index object)))
            (t (values 'aref '%set-aref `(object ,index))))
    (let ((setter (%symbol "%STORE-" accessor)))
      `(,(%standard-function accessor '(object) :reads `(,reader ,@arguments))
        (%set-info ',accessor :place ',(and (not read-only) setter))
        ;; The setter can be inlined; the SETF function serves code that came before the structure.
        ,@(unless read-only
            (list (%standard-function setter '(object new) :writes `(,writer ,@arguments new))
                  (%standard-function `(setf ,accessor) '(new object) :writes
                                     `(,writer ,@arguments new))))))))

(defun %structure-accessors (name options slots inherited)
  ;; Two values: the definitions, and the names of these accessors and of those INHERITED.
  (let* ((option (%structure-options :conc-name options))
         (prefix (if option (caar option) (%symbol name "-")))
         (definitions nil)
         (index 0))
    (dolist (slot slots (values definitions inherited))
      (let ((accessor (if (and prefix (car slot)) (%symbol prefix (car slot)) (car slot))))
        ;; Defined again, an inherited accessor would refuse the parent's instances.
        (when (and accessor (not (member accessor inherited)))
          (push accessor inherited)
          (setq definitions
                (append definitions (%slot-accessors accessor name (%structure-option :type options)
                                                     index (caddr slot))))))
      (incf index))))

(defun %named-sequence-p (object type index name)
  (declare (%purity :reads))
  (if (eq type 'list)
      (dotimes (step index (and (consp object) (eq (car object) name)))
        (setq object (and (consp object) (cdr object))))
      (and (vectorp object) (< index (length object)) (eq (aref object index) name))))

(defun %structure-predicate (name options name-index)
  (let ((predicate (%structure-option :predicate options (%symbol name "-P")))
        (type (%structure-option :type options)))
    (cond ((null predicate) nil)
          ((null type)
           (%standard-function predicate '(object) :pure `(%structure-typep object ',name)))
          (name-index (%standard-function predicate '(object) :reads
                                         `(%named-sequence-p object ',type ,name-index ',name))))))

(defun %structure-copier (name options)
  (let ((copier (%structure-option :copier options (%symbol "COPY-" name))))
    (and copier
         (%standard-function copier '(object) :reads
                            (if (%structure-option :type options)
                                '(copy-seq object)
                                '(copy-structure object))))))

(defun %structure-printer (options)
  (let ((with-depth (%structure-options :print-function options))
        (without-depth (%structure-options :print-object options)))
    (cond ((caar with-depth)
           `(lambda (%object %stream) (funcall #',(caar with-depth) %object %stream 0)))
          ((caar without-depth)
           `(lambda (%object %stream) (funcall #',(caar without-depth) %object %stream)))
          ((or with-depth without-depth) :default))))

(defvar %*structures* nil)

(defun %install-structure (name parent slot-names printer)
  (%define-structure name parent slot-names)
  (%define-type name :structure)
  (%set-info name :printer printer)
  (when (%info name :class)
    (%structure-class-changed (%info name :class)))
  (unless (member name %*structures*)
    (setq %*structures* (cons name %*structures*)))
  (%choose-structure-printer name))

(defun %choose-structure-printer (name)
  ;; The nearest type that says how to print, by an option or by a method, decides.
  (let ((printer (do ((type name (%structure-parent type))
                      (seen nil (cons type seen)))
                     (nil)
                   (cond ((and %*print-object* (%print-method-for-p (or type 'structure-object)))
                          (return #'print-object))
                         ((or (null type) (member type seen)) (return nil))
                         ((%info type :printer) (return (%info type :printer)))))))
    (if (functionp printer)
        (%set-get name '%printer printer)
        (remprop name '%printer))))

(defun %check-structure-options (name options)
  (unless (and name (symbolp name))
    (%syntax-error "the name of a structure must be a symbol, not ~S" name))
  (dolist (option options)
    (unless (member (car (%as-list option))
                    '(:conc-name :constructor :copier :predicate :include :print-function
                      :print-object :type :named :initial-offset))
      (%syntax-error "~S is not an option of DEFSTRUCT" option))))

(defmacro defstruct (name-and-options &rest descriptions)
  "Define a structure type with its constructor, accessors, predicate and copier."
  (destructuring-bind (name &rest options) (%as-list name-and-options)
    (%check-structure-options name options)
    (let ((documentation (and (stringp (car descriptions)) (pop descriptions)))
          (parent (%structure-option :include options)))
      (multiple-value-bind (slots name-index) (%structure-layout name options descriptions)
        (multiple-value-bind (definitions accessors)
            (%structure-accessors name options slots (car (%info parent :slots)))
          `(progn
             ,(unless (%structure-option :type options)
                `(%install-structure ',name ',parent ',(mapcar #'car slots)
                                     ,(%structure-printer options)))
             (%set-info ',name :slots '(,accessors ,@slots))
             (%set-info ',name 'structure ,documentation)
             ;; The accessor of a slot named P replaces the predicate.
             ,(%structure-predicate name options name-index)
             ,@definitions
             ,(%structure-copier name options)
             ,@(%structure-constructors name options slots)
             ',name))))))
