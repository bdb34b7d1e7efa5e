;;;; SUBTYPEP. It decides named types, ranges of numbers and their unions, and otherwise says
;;;; that it does not know. Internally an answer is T, NIL or :UNKNOWN.

(defun subtypep (type supertype &optional environment)
  "Return whether TYPE is a subtype of SUPERTYPE, and whether that answer is certain."
  (declare (ignore environment) (%purity :reads))
  (let ((answer (%subtype type supertype)))
    (values (eq answer t) (not (eq answer :unknown)))))

(defun %type-form (type)
  ;; TYPE as a list, with the types that are unions or ranges written as such.
  (let ((type (%expand-type type)))
    (case type
      ((nil) '(or))
      (* '(t))
      (null '(member nil))
      (boolean '(member nil t))
      (list '(or cons null))
      (sequence '(or cons null vector))
      (fixnum `(integer ,most-negative-fixnum ,most-positive-fixnum))
      (t (if (and (consp type) (eq (car type) 'rational) (realp (second type))
                  (eql (second type) (third type)))
             `(member ,(second type))
             (%as-list type))))))

(defun %all-answers (answers)
  (cond ((member nil answers) nil)
        ((member :unknown answers) :unknown)
        (t t)))

(defun %subtype (type supertype)
  (let ((sub (%type-form type))
        (super (%type-form supertype)))
    (flet ((parts-below () (mapcar (lambda (part) (%subtype part supertype)) (cdr sub)))
           (parts-above () (mapcar (lambda (part) (%subtype type part)) (cdr super))))
      (cond ((or (equal sub super) (eq (car super) t) (eq (%emptiness sub) t)) t)
            ((eq (car sub) 'or) (%all-answers (parts-below)))
            ((eq (car sub) 'member)
             (%all-answers (mapcar (lambda (object) (typep object supertype)) (cdr sub))))
            ((eq (car super) 'and) (%all-answers (parts-above)))
            ((and (eq (car super) 'or) (member t (parts-above))) t)
            ((eq (car sub) 'and) (if (member t (parts-below)) t :unknown))
            ((not (%supertypes (car sub))) :unknown)
            ;; The parts of a union may cover a type together, but not if each is unrelated to it.
            ((eq (car super) 'or)
             (dolist (part (cdr super) (%emptiness sub))
               (unless (or (eq part 'null) (%unrelated-p sub (%type-form part)))
                 (return (if (member supertype '(list sequence)) (%emptiness sub) :unknown)))))
            ((%supertypes (car super)) (or (%named-subtype sub super) (%emptiness sub)))
            ((member supertype '(null boolean)) (%emptiness sub))
            (t :unknown)))))

(defun %emptiness (form)
  ;; Whether the parameters of a named type leave it no objects, which puts it below every type.
  (cond ((eq (car form) 'cons)
         (let ((answers (mapcar (lambda (part) (%subtype part nil)) (cdr form))))
           (if (member t answers) t (find :unknown answers))))
        ((member 'real (%supertypes (car form)))
         (%empty-range-p (second form) (third form) (eq (car form) 'integer)))))

(defun %empty-range-p (low high integers)
  (let ((from (car (%as-list low))) (to (car (%as-list high))))
    (and (realp from) (realp to)
         (not (%within-bounds-p (cond ((not integers) (/ (+ (rational from) (rational to)) 2))
                                      ((consp low) (1+ (floor from)))
                                      (t (ceiling from)))
                                low high)))))

(defun %supertypes (name)
  ;; NAME and the named types above it, or NIL if NAME is no such type.
  (let ((basic (assoc name %*basic-types*)))
    (cond ((eq name t) '(t))
          (basic (cons name (apply #'append '(t) (mapcar #'%supertypes (cddr basic)))))
          ((eq (%info name :type) :structure)
           (cons name (%supertypes (or (%structure-parent name) 'structure-object))))
          ((%condition-definition name) (append (%condition-precedence name) '(atom t))))))

(defun %types-above (form)
  ;; With parameters one type can be another: (array character (3)) is a string.
  (let* ((name (car form))
         (shape (third form))
         (narrower
           (cond ((or (eq name 'vector)
                      (and (member name '(array simple-array))
                           (or (eql shape 1) (and (consp shape) (null (cdr shape))))))
                  (case (second form) (character 'string) (bit 'bit-vector) (t 'vector)))
                 ((and (eq name 'rational) (%empty-range-p (second form) (third form) t)) 'ratio))))
    (append (%supertypes name) (and narrower (%supertypes narrower)))))

(defun %unrelated-p (one other)
  (let ((above-one (%types-above one))
        (above-other (%types-above other)))
    (and above-one above-other
         (not (member (car one) above-other))
         (not (member (car other) above-one)))))

(defun %bound-within-p (inner outer direction integers)
  ;; DIRECTION is 1 for lower bounds and -1 for upper bounds.
  (flet ((closed (bound)
           (if (and integers (consp bound)) (+ (car bound) direction) bound)))
    (let ((inner (closed inner)) (outer (closed outer)))
      (cond ((member outer '(* nil)) t)
            ((member inner '(* nil)) nil)
            (t (let ((margin (* direction (- (car (%as-list inner)) (car (%as-list outer))))))
                 (or (> margin 0) (and (= margin 0) (or (consp inner) (atom outer))))))))))

(defun %named-subtype (sub super)
  (let ((integers (eq (car sub) 'integer)))
    (cond ((not (member (car super) (%types-above sub)))
           ;; %TYPES-ABOVE does not know all: (simple-array t (3)) is a simple vector.
           (if (and (cdr sub) (intersection '(bignum array) (%supertypes (car super))))
               :unknown
               nil))
          ((null (remove '* (cdr super))) t)
          ((member 'real (%supertypes (car super)))
           (and (%bound-within-p (second sub) (second super) 1 integers)
                (%bound-within-p (third sub) (third super) -1 integers)))
          (t :unknown))))
