;;;; Classes and generic functions.

(defclass shape () ((name :initarg :name :initform "shape" :reader shape-name)))
(defclass square (shape) ((side :initarg :side :accessor side)))
(defclass oblong (shape) ((width :initarg :width :accessor width) (height :initform 2)))

(defvar *shapes* (list (make-instance 'square :side 3) (make-instance 'oblong :width 5)))

;;; benchmark: clos-dispatch
;;; call: (idiom-clos-dispatch 50000)
;;; expect: 950000
;;; group: idioms
;;; about: a generic function with a method for each class

(defgeneric area (shape))
(defmethod area ((shape square)) (* (side shape) (side shape)))
(defmethod area ((shape oblong)) (* (width shape) (slot-value shape 'height)))

(defun idiom-clos-dispatch (n)
  (loop repeat n sum (loop for shape in *shapes* sum (area shape))))

;;; benchmark: clos-multimethods
;;; call: (idiom-clos-multimethods 50000)
;;; expect: 5000150000
;;; group: idioms
;;; about: dispatch on two arguments, built-in classes and eql

(defgeneric combine (a b))
(defmethod combine ((a integer) (b integer)) (+ a b))
(defmethod combine ((a string) (b integer)) (+ (length a) b))
(defmethod combine ((a (eql :twice)) b) (* 2 b))

(defun idiom-clos-multimethods (n)
  (loop for i below n sum (+ (combine i 1) (combine "four" i) (combine :twice i))))

;;; benchmark: clos-combination
;;; call: (idiom-clos-combination 20000)
;;; expect: 1000000
;;; group: idioms
;;; about: :around and :before methods, and call-next-method

(defvar *quotes* 0)

(defgeneric price (shape))
(defmethod price ((shape shape)) 10)
(defmethod price ((shape square)) (+ 5 (call-next-method)))
(defmethod price :before ((shape oblong)) (incf *quotes*))
(defmethod price :around ((shape shape)) (* 2 (call-next-method)))

(defun idiom-clos-combination (n)
  (loop repeat n sum (loop for shape in *shapes* sum (price shape))))

;;; benchmark: clos-make-instance
;;; call: (idiom-clos-make-instance 10000)
;;; expect: 49995000
;;; group: idioms
;;; about: make-instance with initargs and initforms

(defun idiom-clos-make-instance (n)
  (loop for i below n sum (width (make-instance 'oblong :width i :name "door"))))

;;; benchmark: clos-slots
;;; call: (idiom-clos-slots 50000)
;;; expect: 150000
;;; group: idioms
;;; about: accessors, their setf, and with-slots

(defun idiom-clos-slots (n)
  (let ((oblong (make-instance 'oblong :width 0)))
    (dotimes (i n (width oblong))
      (incf (width oblong))
      (with-slots (width height) oblong
        (setf height (+ (mod width 3) 1))
        (incf width height)))))
