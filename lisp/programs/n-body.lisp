;;;; A star and four planets under gravity, stepped by the semi-implicit Euler method.
;;;; Fully declared, with the bodies in structures of double-floats.

;;; benchmark: n-body
;;; call: (n-body 5000)
;;; expect: (-591794222 -844576)
;;; group: programs
;;; about: declared: double-float arithmetic on structure slots

(declaim (optimize (speed 3) (safety 1) (debug 0)))

(defconstant +time-step+ 0.002d0)

(defstruct (body (:conc-name nil) (:constructor body (x y z vx vy vz mass)))
  (x 0d0 :type double-float)
  (y 0d0 :type double-float)
  (z 0d0 :type double-float)
  (vx 0d0 :type double-float)
  (vy 0d0 :type double-float)
  (vz 0d0 :type double-float)
  (mass 0d0 :type double-float))

(declaim (inline square))
(defun square (x)
  (declare (type double-float x))
  (* x x))

(defun planet (radius tilt mass)
  "A body in a circular orbit round a star of mass 1, at an angle to the plane."
  (declare (type (double-float (0d0)) radius) (type (double-float 0d0 1d0) tilt)
           (type double-float mass))
  (let ((speed (/ (sqrt radius))))
    (body radius 0d0 0d0 0d0 (* speed (sqrt (- 1d0 (square tilt)))) (* speed tilt) mass)))

(defun make-system ()
  (let ((star (body 0d0 0d0 0d0 0d0 0d0 0d0 1d0))
        (planets (list (planet 1d0 0d0 1d-3) (planet 1.9d0 0.1d0 3d-4)
                       (planet 3.2d0 0.05d0 5d-5) (planet 5.5d0 0.2d0 6d-5))))
    ;; The star recoils, so that the centre of mass stays where it is.
    (dolist (p planets (cons star planets))
      (decf (vy star) (* (vy p) (mass p)))
      (decf (vz star) (* (vz p) (mass p))))))

(defun attract (a b dt)
  (declare (type body a b) (type double-float dt))
  (let* ((dx (- (x a) (x b)))
         (dy (- (y a) (y b)))
         (dz (- (z a) (z b)))
         (squared (+ (square dx) (square dy) (square dz)))
         (pull (/ dt (* squared (sqrt (the (double-float 0d0) squared))))))
    (declare (type double-float dx dy dz squared pull))
    (decf (vx a) (* dx (mass b) pull))
    (decf (vy a) (* dy (mass b) pull))
    (decf (vz a) (* dz (mass b) pull))
    (incf (vx b) (* dx (mass a) pull))
    (incf (vy b) (* dy (mass a) pull))
    (incf (vz b) (* dz (mass a) pull))
    (values)))

(defun advance (system dt)
  (declare (type list system) (type double-float dt))
  (loop for (a . others) on system
        do (dolist (b others) (attract a b dt)))
  (dolist (a system)
    (declare (type body a))
    (incf (x a) (* dt (vx a)))
    (incf (y a) (* dt (vy a)))
    (incf (z a) (* dt (vz a)))))

(defun energy (system)
  (declare (type list system))
  (let ((total 0d0))
    (declare (type double-float total))
    (loop for (a . others) on system
          do (incf total (* 0.5d0 (mass a) (+ (square (vx a)) (square (vy a)) (square (vz a)))))
             (dolist (b others)
               (decf total (/ (* (mass a) (mass b))
                              (sqrt (the (double-float 0d0)
                                         (+ (square (- (x a) (x b))) (square (- (y a) (y b)))
                                            (square (- (z a) (z b))))))))))
    total))

(defun n-body (steps)
  "The energy, in units of 1e-12, and where the first planet ends, in millionths."
  (declare (type fixnum steps))
  (let ((system (make-system)))
    (dotimes (i steps)
      (advance system +time-step+))
    (list (round (* 1d12 (the double-float (energy system))))
          (round (* 1d6 (x (second system)))))))
