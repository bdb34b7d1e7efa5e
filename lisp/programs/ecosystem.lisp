;;;; Grass, rabbits and foxes on a ring of fields: a simulation with classes, mixins and methods.

;;; benchmark: ecosystem
;;; call: (run-ecosystem 150)
;;; expect: (5896 5622 182 75 17)
;;; group: programs
;;; about: CLOS: multiple inheritance, multimethods, method combination and make-instance

(defclass world ()
  ((fields :reader fields)
   (seed :initform 2024 :accessor seed)
   (births :initform 0 :accessor births)
   (deaths :initform 0 :accessor deaths)))

(defmethod initialize-instance :after ((world world) &key (size 60))
  (setf (slot-value world 'fields) (make-array size :initial-element '())))

(defmethod roll ((world world) sides)
  (with-accessors ((seed seed)) world
    (setf seed (mod (* seed 16807) 2147483647))
    (mod seed sides)))

(defclass organism ()
  ((world :initarg :world :reader world)
   (place :initarg :place :accessor place)
   (energy :initarg :energy :accessor energy)
   (alive :initform t :accessor alivep)))

(defclass ageing () ((age :initform 0 :accessor age) (lifespan :initarg :lifespan)))
(defclass roaming () ((stride :initarg :stride :reader stride)))

(defclass grass (organism) () (:default-initargs :energy 2))
(defclass animal (ageing roaming organism) ())
(defclass rabbit (animal) () (:default-initargs :energy 6 :lifespan 12 :stride 1))
(defclass fox (animal) () (:default-initargs :energy 20 :lifespan 25 :stride 3))

(defmacro neighbours (organism)
  `(aref (fields (world ,organism)) (place ,organism)))

(defmethod initialize-instance :after ((new organism) &key)
  (incf (births (world new)))
  (push new (neighbours new)))

(defgeneric die (organism)
  (:method ((self organism))
    (setf (alivep self) nil
          (neighbours self) (remove self (neighbours self)))
    (incf (deaths (world self)))))

(defgeneric meet (self other)
  (:documentation "True if SELF has eaten OTHER.")
  (:method ((self organism) (other organism)) nil)
  (:method ((self rabbit) (other grass)) (incf (energy self) (energy other)))
  (:method ((self fox) (other rabbit))
    (and (zerop (roll (world self) 2)) (incf (energy self) 6))))

(defmethod meet :around ((self animal) other)
  (when (call-next-method)
    (die other)
    t))

(defgeneric upkeep (organism)
  (:method-combination +)
  (:method + ((self organism)) 0)
  (:method + ((self roaming)) 1)
  (:method + ((self ageing)) (floor (age self) 10)))

(defgeneric live (organism))

(defmethod live ((self organism))
  (decf (energy self) (upkeep self)))

(defmethod live ((self grass))
  (setf (energy self) (min 5 (1+ (energy self))))
  (call-next-method))

(defmethod live :before ((self roaming))
  (let ((step (- (roll (world self) (1+ (* 2 (stride self)))) (stride self))))
    (setf (neighbours self) (remove self (neighbours self))
          (place self) (mod (+ (place self) step) (length (fields (world self)))))
    (push self (neighbours self))))

(defmethod live ((self animal))
  (some (lambda (other) (meet self other)) (neighbours self))
  (when (> (energy self) (if (typep self 'fox) 30 10))
    (setf (energy self) (floor (energy self) 2))
    (make-instance (class-of self) :world (world self) :place (place self) :energy (energy self)))
  (call-next-method))

(defmethod live :after ((self ageing))
  (with-slots (age lifespan energy) self
    (when (or (> (incf age) lifespan) (<= energy 0))
      (die self))))

(defun everyone (world)
  (loop for field across (fields world) append field))

(defun scatter (world class count)
  (dotimes (i count)
    (make-instance class :world world :place (roll world (length (fields world))))))

(defun run-ecosystem (seasons)
  "The births, the deaths, and how many of each kind are left."
  (let ((world (make-instance 'world :size 60)))
    (dotimes (season seasons)
      (scatter world 'grass 30)
      (when (zerop (mod season 10))
        (scatter world 'rabbit 10)
        (scatter world 'fox 1))
      (dolist (organism (copy-list (everyone world)))
        (when (alivep organism)
          (live organism))))
    (list* (births world) (deaths world)
           (loop for class in '(grass rabbit fox)
                 collect (count (find-class class) (everyone world) :key #'class-of)))))
