;;;; LOOP's iteration clauses, FOR and REPEAT.
;;;; Each kind of FOR binds its variables and returns a driver, a list of four lists:
;;;; the (variable form) pairs assigned before the first turn, those assigned before later turns,
;;;; the tests that then end the loop, and the pairs assigned once the tests are passed.

(defun %loop-for (environment)
  (%loop-new-scope)
  (let ((drivers (list (%loop-driver))))
    (do ()
        ((not (%loop-accept :and)))
      (push (%loop-driver) drivers))
    (destructuring-bind (first later tests settings) (apply #'mapcar #'append (reverse drivers))
      (let ((first-steps (%assign-in-parallel first environment))
            (common (append (mapcar (lambda (test) `(if ,test (go %loop-end))) tests)
                            (%assign-in-sequence settings)))
            ;; Clauses before this one, such as WHILE, must also run before it.
            (earlier (reverse %*loop-body*)))
        (setq %*loop-body* nil)
        (%loop-prepare-turn (append earlier first-steps common)
                            (append earlier
                                    (if (equal first later)
                                        first-steps
                                        (%assign-in-parallel later environment))
                                    common))))))

(defun %loop-prepare-turn (first later)
  (setq %*loop-first* (append (reverse first) %*loop-first*)
        %*loop-steps* (append (reverse later) %*loop-steps*)))

(defun %loop-repeat ()
  (%loop-new-scope)
  (let* ((count (%loop-bind (gensym) (%loop-form)))
         (forms `((if (<= ,count 0) (go %loop-end)) (setq ,count (1- ,count)))))
    (%loop-prepare-turn forms forms)))

(defun %loop-driver ()
  (let* ((pattern (%loop-form))
         (type (%loop-type pattern)))
    (case (%loop-accept :in :on := :across :being)
      (:in (%loop-in pattern type (%loop-bind (gensym) (%loop-form))))
      (:on (%loop-on pattern type))
      (:= (%loop-equals pattern type))
      (:across (%loop-across pattern type))
      (:being (%loop-being pattern type))
      (t (%loop-arithmetic (or pattern (gensym)) type)))))

(defun %loop-settings (pattern type form)
  (%loop-declare pattern type)
  (%loop-destructure pattern form))

(defun %loop-list-step (tail)
  (let ((function (if (%loop-accept :by) (%loop-form) '#'cdr)))
    `((,tail ,(if (member function '(#'cdr #'cddr) :test #'equal)
                  `(,(cadr function) ,tail)
                  `(funcall ,(%loop-hold function) ,tail))))))

(defun %loop-in (pattern type tail)
  (list nil (%loop-list-step tail) `((null ,tail)) (%loop-settings pattern type `(car ,tail))))

(defun %loop-on (pattern type)
  (let* ((plain (and pattern (symbolp pattern)))
         (tail (%loop-bind (if plain pattern (gensym)) (%loop-form))))
    (list nil (%loop-list-step tail) `((atom ,tail))
          (and (not plain) (%loop-settings pattern type tail)))))

(defun %loop-equals (pattern type)
  (let* ((plain (and pattern (symbolp pattern)))
         (variable (if plain pattern (gensym)))
         (first `((,variable ,(%loop-form)))))
    (%loop-declare variable (and plain type))
    (list first (if (%loop-accept :then) `((,variable ,(%loop-form))) first) nil
          (and (not plain) (%loop-settings pattern type variable)))))

(defun %loop-across (pattern type)
  (let ((vector (%loop-bind (gensym) (%loop-form)))
        (index (%loop-bind (gensym) 0))
        (length (%loop-bind (gensym) 0)))
    (list `((,length (length ,vector))) `((,index (1+ ,index))) `((>= ,index ,length))
          (%loop-settings pattern type `(aref ,vector ,index)))))

(defun %loop-being (pattern type)
  (%loop-expect :each :the)
  (let ((statuses (case (%loop-accept :symbol :symbols :present-symbol :present-symbols
                                      :external-symbol :external-symbols)
                    ((:symbol :symbols) '(:internal :external :inherited))
                    ((:present-symbol :present-symbols) '(:internal :external))
                    ((:external-symbol :external-symbols) '(:external)))))
    (cond (statuses
           (let ((package (if (%loop-accept :of :in) (%loop-form) '*package*)))
             (%loop-in pattern type (%loop-bind (gensym) `(%package-symbols ,package ',statuses)))))
          ((%loop-accept :element :elements) (%loop-elements pattern type))
          (t (%loop-hash-table pattern type)))))

(defun %loop-elements (pattern type)
  ;; SBCL's way to go through a sequence of either kind.
  (%loop-expect :of :in)
  (%loop-in pattern type (%loop-bind (gensym) `(coerce ,(%loop-form) 'list))))

(defun %loop-hash-table (pattern type)
  (let ((keys (member (%loop-expect :hash-key :hash-keys :hash-value :hash-values)
                      '(:hash-key :hash-keys))))
    (%loop-expect :of :in)
    (let ((entries (%loop-bind (gensym) `(%hash-table-entries ,(%loop-form))))
          (other (and (%loop-accept :using)
                      (let ((%*loop-tokens* (%as-list (%loop-form))))
                        (%loop-expect (if keys :hash-value :hash-key))
                        (%loop-form)))))
      (if keys
          (%loop-in (cons pattern other) (list type) entries)
          (%loop-in (cons other pattern) (cons nil type) entries)))))

(defun %loop-arithmetic (variable type)
  (unless (symbolp variable)
    (%loop-error "~S is not a variable that can count" variable))
  (let ((words '(:from :upfrom :downfrom :to :upto :downto :below :above :by))
        (seen nil) (start nil) (limit nil) (step 1))
    ;; The forms are evaluated in the order they are written.
    (do ((word (or (apply #'%loop-accept words)
                   (%loop-expect :in :on := :across :being :from :to :below))
               (apply #'%loop-accept words)))
        ((null word))
      (when (case word
              ((:from :upfrom :downfrom) start)
              (:by (member :by seen))
              (t limit))
        (%loop-error "~S has a second ~A phrase" variable word))
      (push word seen)
      (case word
        ((:from :upfrom :downfrom) (setq start (%loop-bind variable (%loop-form))))
        (:by (setq step (%loop-hold (%loop-positive-step (%loop-form)))))
        (t (setq limit (list (%loop-hold (%loop-form)))))))
    (flet ((seen (one other) (or (member one seen) (member other seen))))
      (let ((down (or (member :downfrom seen) (seen :downto :above)))
            (open (seen :below :above)))
        (when (and down (or (member :upfrom seen) (seen :upto :below)))
          (%loop-error "~S cannot count both up and down" variable))
        (unless start
          (when down
            (%loop-error "~S counts down, so it needs FROM" variable))
          (%loop-bind variable (%loop-zero type 0)))
        (list nil
              `((,variable (,(if down '- '+) ,variable ,step)))
              (and limit `((,(if down (if open '<= '<) (if open '>= '>)) ,variable ,@limit)))
              nil)))))

(defun %loop-positive-step (form)
  (if (and (realp form) (> form 0)) form `(%loop-check-step ,form)))

(defun %loop-check-step (step)
  (declare (%purity :pure))
  (if (> step 0) step (%type-error step '(real (0)))))
