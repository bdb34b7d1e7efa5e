;;;; SETF and the macros that change a place. Their expansions are the inner loops of
;;;; programs, so they bind a temporary only where the order of evaluation needs one.

(defun %bind (variables forms body)
  (if variables `(let* ,(mapcar #'list variables forms) ,body) body))

(defun %store (stores value writer)
  (if (and stores (null (cdr stores)))
      `(let ((,(car stores) ,value)) ,writer)
      `(multiple-value-bind ,stores ,value ,writer)))

(defun %expand-setf (place value environment)
  (multiple-value-bind (place setter) (%resolve-place place environment)
    (cond ((symbolp place) `(setq ,place ,value))
          (setter `(,setter ,@(cdr place) ,value))
          (t (multiple-value-bind (temporaries forms stores writer)
                 (get-setf-expansion place environment)
               (%bind temporaries forms (%store stores value writer)))))))

(defmacro setf (&rest places-and-values &environment environment)
  "Store each value in its place, in order; return the last value."
  (let ((forms (mapcar (lambda (pair) (%expand-setf (car pair) (cadr pair) environment))
                       (%pairs 'setf places-and-values))))
    (if (cdr forms) `(progn ,@forms) (car forms))))

(defun %expand-update (place operands environment value-of)
  ;; Code that evaluates the subforms of PLACE, then OPERANDS, then reads PLACE, and stores the
  ;; result of the code (VALUE-OF reader operands).
  (multiple-value-bind (place setter) (%resolve-place place environment)
    (let ((inert (%all-inert-p operands environment)))
      (flet ((update (reader)
               (if inert
                   (funcall value-of reader operands)
                   (let ((held (mapcar #'%temporary operands)))
                     (%bind held operands (funcall value-of reader held))))))
        (cond ((symbolp place) `(setq ,place ,(update place)))
              (setter
               (multiple-value-bind (temporaries forms arguments)
                   (%name-arguments (cdr place) environment inert)
                 (%bind temporaries forms
                        `(,setter ,@arguments ,(update (cons (car place) arguments))))))
              (t (multiple-value-bind (temporaries forms stores writer reader)
                     (get-setf-expansion place environment)
                   (%bind temporaries forms (%store stores (update reader) writer)))))))))

(defun %expand-modify (function place operands environment)
  (%expand-update place operands environment
                  (lambda (reader operands) `(,function ,reader ,@operands))))

(defmacro incf (place &optional (delta 1) &environment environment)
  "Add DELTA to PLACE; return the new value."
  (%expand-modify '+ place (list delta) environment))

(defmacro decf (place &optional (delta 1) &environment environment)
  "Subtract DELTA from PLACE; return the new value."
  (%expand-modify '- place (list delta) environment))

(defmacro define-modify-macro (name lambda-list function &optional documentation)
  "Define NAME as a macro that replaces a place by FUNCTION of it and of further arguments."
  (let* ((rest (member '&rest lambda-list))
         (operands (mapcar (lambda (parameter) (car (%as-list parameter)))
                           (remove '&optional (ldiff lambda-list rest))))
         (place (gensym))
         (environment (gensym)))
    `(defmacro ,name (,place ,@lambda-list &environment ,environment)
       ,@(when documentation (list documentation))
       (%expand-modify ',function ,place (list* ,@operands ,(cadr rest)) ,environment))))

(defun %expand-adjoin (function item place options environment)
  ;; ITEM is evaluated before the subforms of PLACE.
  (flet ((expand (item)
           (%expand-update place options environment
                           (lambda (reader options) `(,function ,item ,reader ,@options)))))
    (if (or (%literal-p item)
            (and (null options) (%variable-p place environment))
            (%all-inert-p (list* item place options) environment))
        (expand item)
        (let ((value (gensym)))
          `(let ((,value ,item)) ,(expand value))))))

(defmacro push (item place &environment environment)
  "Put ITEM at the front of the list in PLACE; return the new list."
  (%expand-adjoin 'cons item place nil environment))

(defmacro pushnew (item place &rest options &environment environment)
  "Push ITEM on the list in PLACE unless it is there already; OPTIONS are those of ADJOIN."
  (%expand-adjoin 'adjoin item place options environment))

(defmacro pop (place &environment environment)
  "Remove the first element of the list in PLACE, and return it."
  (let ((list (gensym)))
    (if (%variable-p place environment)
        `(prog1 (car ,place) (setq ,place (cdr ,place)))
        (multiple-value-bind (temporaries forms stores writer reader)
            (get-setf-expansion place environment)
          (%bind `(,@temporaries ,list) `(,@forms ,reader)
                 `(prog1 (car ,list) ,(%store stores `(cdr ,list) writer)))))))

(defun %plist-without (plist key)
  ;; Two values: PLIST with KEY spliced out, and whether KEY was there.
  (declare (%purity :writes))
  (do ((previous nil (cdr tail))
       (tail plist (cddr tail)))
      ((null tail) (values plist nil))
    (when (eq (car tail) key)
      (if previous
          (%set-cdr previous (cddr tail))
          (setq plist (cddr tail)))
      (return (values plist t)))))

(defmacro remf (place key &environment environment)
  "Remove KEY and its value from the property list in PLACE; true if it was there."
  (multiple-value-bind (temporaries forms stores writer reader)
      (get-setf-expansion place environment)
    (let ((held (gensym)) (found (gensym)))
      (%bind `(,@temporaries ,held) `(,@forms ,key)
             `(multiple-value-bind (,(car stores) ,found) (%plist-without ,reader ,held)
                ,writer
                ,found)))))

(defmacro psetf (&rest places-and-values &environment environment)
  "Evaluate all the places' subforms and the values, then store the values."
  (labels ((expand (pairs writers)
             (if (null pairs)
                 `(progn ,@(reverse writers) nil)
                 (multiple-value-bind (temporaries forms stores writer)
                     (get-setf-expansion (caar pairs) environment)
                   (%bind temporaries forms
                          (%store stores (cadr (car pairs))
                                  (expand (cdr pairs) (cons writer writers))))))))
    (expand (%pairs 'psetf places-and-values) nil)))

(defun %expand-shift (places last-forms environment)
  ;; Code that gives each of PLACES the old value of the next. With a form in LAST-FORMS, the
  ;; last place gets that and the result is the first old value; else it gets the first old value.
  (let ((keep-variables (and (not (member t (mapcar #'symbolp places)))
                             (%all-inert-p (append places last-forms) environment)))
        (all-temporaries nil) (all-forms nil) (all-stores nil) (writers nil) (readers nil))
    (dolist (place (reverse places))
      (multiple-value-bind (temporaries forms stores writer reader)
          (%expand-place place environment keep-variables)
        (setq all-temporaries (append temporaries all-temporaries)
              all-forms (append forms all-forms)
              all-stores (cons stores all-stores)
              writers (cons writer writers)
              readers (cons reader readers))))
    (let* ((old (and last-forms (mapcar #'%temporary (car all-stores))))
           (targets (if last-forms (cons old all-stores) (append (last all-stores) all-stores)))
           (code `(progn ,@writers ,(and old `(values ,@old)))))
      (dolist (move (reverse (mapcar #'cons targets (append readers last-forms))))
        (setq code (%store (car move) (cdr move) code)))
      (%bind all-temporaries all-forms code))))

(defmacro rotatef (&rest places &environment environment)
  "Give each place the value of the next, and the last place that of the first."
  (%expand-shift places nil environment))

(defmacro shiftf (place next &rest more &environment environment)
  "Give each place the value of the next argument; return the old value of the first."
  (let ((arguments (list* place next more)))
    (%expand-shift (butlast arguments) (last arguments) environment)))
