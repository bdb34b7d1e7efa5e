;;;; COERCE.

(defun coerce (object type)
  "Convert OBJECT to TYPE: a kind of sequence, a float, a complex, a character or a function."
  (declare (%purity :reads))
  (if (typep object type) object (%convert object type)))

(defun %convert (object type)
  ;; OBJECT is not of TYPE.
  (declare (%purity :reads))
  (let* ((form (%as-list (%expand-type type)))
         (is-complex (and (numberp object) (eq (car form) 'complex)))
         (result (cond (is-complex (%convert-to-complex object (if (cdr form) (cadr form) '*)))
                       ((realp object) (%convert-real object type (car form)))
                       ((and (%sequencep object) (%sequence-type-p type (car form)))
                        (%convert-sequence object type form))
                       ((%subtype-named-p type (car form) 'character) (%convert-to-character object))
                       ((%subtype-named-p type (car form) 'function) (%convert-to-function object))
                       (t object))))
    ;; A rational stays as it is, since no complex has a rational zero for its imaginary part.
    (if (or (typep result type) (and is-complex (rationalp result)))
        result
        (%error 'simple-type-error (list :datum object :expected-type type)
                "~S cannot be converted to the type ~S" (list object type)))))

(defun %subtype-named-p (type name supertype)
  (or (eq name supertype) (and type (values (subtypep type supertype)))))

(defun %sequence-type-p (type name)
  (or (member name '(list string vector simple-vector simple-string array simple-array))
      (%subtype-named-p type name 'sequence)))

(defun %convert-sequence (sequence type form)
  (if (and (member (car form) '(array simple-array)) (member (third form) '(nil *)))
      (concatenate `(vector ,(if (cdr form) (cadr form) t)) sequence)
      (concatenate type sequence)))

(defun %convert-real (number type name)
  (cond ((member name '(float single-float)) (float number 1f0))
        ((%subtype-named-p type name 'double-float) (float number 1d0))
        ((%subtype-named-p type name 'float) (float number 1f0))
        ((%subtype-named-p type name 'complex) (complex number))
        (t number)))

(defun %convert-to-complex (number part-type)
  (flet ((part (part)
           (if (typep part part-type) part (%convert-real part part-type nil))))
    (complex (part (realpart number)) (part (imagpart number)))))

(defun %convert-to-character (object)
  (if (and (or (symbolp object) (stringp object)) (= (length (string object)) 1))
      (char (string object) 0)
      object))

(defun %convert-to-function (object)
  (cond ((and (consp object) (eq (car object) 'lambda)) (eval `(function ,object)))
        ((and (symbolp object) (or (macro-function object) (special-operator-p object))) object)
        ((%function-name-p object) (fdefinition object))
        (t object)))
