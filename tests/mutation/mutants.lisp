;;;; The small deliberate errors that can be made in a definition.
;;;;
;;;; A mutant is (name label definition). The label shows the list in which one element is wrong,
;;;; as in "(- x→y 1)", with "#2" if it is the second such list in the definition.

(defparameter *confusions*
  '((+ -) (- +) (* +) (/ *) (1+ 1-) (1- 1+) (< <=) (<= <) (> >=) (>= >) (= <=) (min max) (max min)
    (oddp evenp) (evenp oddp) (and or) (or and) (mod rem) (first second) (second first)
    (third second) (below to) (to below) (series+ series-) (series- series+) (series* series+)
    (series/ series*) (tarai-closed tak-closed) (tak-closed tarai-closed)
    (bailey-f first-rise theorem-4-f) (bailey-g theorem-4-g) (theorem-4-g bailey-g))
  "Each symbol, and what it may be mistaken for.")

(defun wrong-atoms (atom parameters)
  (cond ((integerp atom) (list (1+ atom) (1- atom)))
        ((floatp atom) (list (* atom 1.001d0)))
        ((member atom parameters)
         (remove atom (list (or (second (member atom parameters)) (first parameters)))))
        (t (rest (assoc atom *confusions*)))))

(defun with-element (list position element)
  (append (subseq list 0 position) (list element) (nthcdr (1+ position) list)))

(defun label (list position wrong)
  (format nil "(~(~{~A~^ ~}~))"
          (loop for element in list
                for i from 0
                when (<= (abs (- i position)) 3)
                  collect (cond ((= i position) (format nil "~A→~A" element wrong))
                                ((atom element) element)
                                (t "…")))))

(defun wrong-forms (form parameters start)
  "Each (label wrong-form) for an error in the elements of FORM from START on."
  (loop for element in (nthcdr start form)
        for position from start
        nconc (cond ((atom element)
                     (loop for wrong in (wrong-atoms element parameters)
                           collect (list (label form position wrong)
                                         (with-element form position wrong))))
                    ((not (or (eq (first element) 'declare) (cdr (last element))))
                     (loop for (label wrong) in (wrong-forms element parameters 0)
                           collect (list label (with-element form position wrong)))))))

(defun wrong-if-large (argument value)
  "VALUE, but wrong if ARGUMENT is beyond the ranges that come first to mind."
  (cond ((not (typecase argument
                (real (> argument 30))
                (cons (or (> (first argument) 30) (> (length argument) 6)))
                (vector (> (length argument) 30))))
         value)
        ((realp value) (1+ value))
        ((typep value 'boolean) (not value))
        (t (reverse value))))

(defun mutants-of (definition)
  (destructuring-bind (definer name third &rest body) definition
    (let* ((has-parameters (member definer '(defun defmacro define-v-h)))
           (parameters (and has-parameters (not (eq definer 'defmacro))
                            (ldiff third (member '&rest third)))))
      (append (loop for (label wrong) in (wrong-forms definition parameters (if has-parameters 3 2))
                    collect label into labels
                    collect (let ((count (count label labels :test #'string=)))
                              (list name (format nil "~A~:[~; #~D~]" label (> count 1) count) wrong)))
              (and (eq definer 'defun)
                   `((,name "wrong if large"
                            (defun ,name ,third ,@(butlast body)
                              (wrong-if-large ,(or (find 'x third) (find 'xs third) (first third)) ,@(last body))))))))))
