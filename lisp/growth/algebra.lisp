;;;; The sequence under study, and the exact algebra that finds its law.
;;;;
;;;; A polynomial is the list of its coefficients, lowest first.

(defstruct law-data terms from step factor variable)

(defun law-size (data)
  (length (law-data-terms data)))

(defun law-term (data k)
  (aref (law-data-terms data) k))

(defun law-point (data k)
  "The value of the variable at term K, counting from 0."
  (if (law-data-factor data)
      (* (law-data-from data) (expt (law-data-factor data) k))
      (+ (law-data-from data) (* (law-data-step data) k))))

(defun law-ln (x)
  "The natural logarithm of a positive real of any size, as a double-float."
  (let ((x (rational x)))
    (flet ((ln (n)
             (let ((shift (max 0 (- (integer-length n) 64))))
               (+ (log (coerce (ash n (- shift)) 'double-float)) (* shift (log 2d0))))))
      (- (ln (numerator x)) (ln (denominator x))))))

;;; Polynomials

(defun law-evaluate (polynomial x)
  (if polynomial (+ (first polynomial) (* x (law-evaluate (rest polynomial) x))) 0))

(defun law-degree (polynomial)
  "The degree, which is -1 for zero."
  (or (position 0 polynomial :test #'/= :from-end t) -1))

(defun law-scale (factor numbers)
  (mapcar (lambda (number) (* factor number)) numbers))

(defun law-powers (x degree &optional (factor 1))
  "FACTOR times each of X^0 to X^degree."
  (loop repeat (1+ degree)
        for power = factor then (* power x)
        collect power))

(defun law-derivative (polynomial)
  (loop for coefficient in (rest polynomial)
        for power from 1
        collect (* power coefficient)))

(defun law-divide-out (polynomial root)
  "POLYNOMIAL over x - ROOT."
  (loop for tail on (rest polynomial) collect (law-evaluate tail root)))

;;; Linear equations. A row stands for: the sum of its entries times the unknowns is 0.

(defun law-denominator (numbers)
  (reduce #'lcm numbers :key #'denominator :initial-value 1))

(defun law-lowest-terms (numbers)
  "The smallest integers in the same proportion as NUMBERS."
  (let* ((integers (law-scale (law-denominator numbers) numbers))
         (divisor (reduce #'gcd integers)))
    (if (> divisor 1) (law-scale (/ divisor) integers) integers)))

(defun law-residues (numbers)
  "The integers NUMBERS modulo a prime that is small enough for the arithmetic to stay in fixnums."
  (loop for number in numbers collect (mod number 268435399)))

(defun law-restrict (basis row simplify)
  "A basis for those combinations of BASIS that satisfy ROW."
  (let* ((misses (funcall simplify (loop for vector in basis
                                         collect (loop for x in vector for y in row sum (* x y)))))
         (position (position 0 misses :test #'/=)))
    (if position
        (loop with pivot = (nth position basis)
              with pivot-miss = (nth position misses)
              for vector in basis
              for miss in misses
              unless (eq vector pivot)
                collect (funcall simplify (loop for x in vector for y in pivot
                                                collect (- (* pivot-miss x) (* miss y)))))
        basis)))

(defun law-solve (row last first simplify)
  "Satisfies the equations (ROW k) for k from LAST down to FIRST, or as far down as it can. Returns
a basis of the solutions, the lowest k satisfied, and the k at which one solution was left."
  (let* ((width (length (funcall row last)))
         (basis (loop for i below width collect (loop for j below width collect (if (= i j) 1 0))))
         (settled nil))
    (loop for k from last downto first
          for smaller = (law-restrict basis (funcall simplify (funcall row k)) simplify)
          while smaller
          do (setq basis smaller)
             (unless (or settled (rest basis))
               (setq settled k))
          finally (return (values basis (1+ k) settled)))))
