;;;; Exact laws. Each is a linear relation between a term, the ORDER terms before it, and 1:
;;;;
;;;;   p_0(n) a_k + p_1(n) a_{k-1} + ... + p_order(n) a_{k-order} + q(n) = 0.
;;;;
;;;; The p's have one DEGREE. The polynomial q has its own, FREE-DEGREE, and there may be a q for
;;;; each k modulo a PERIOD. Order 0 is a polynomial law. The last terms settle the coefficients,
;;;; and the relation must then hold at every earlier term but the first few.

(require "growth/algebra")

(defstruct (law-shape (:constructor law-shape (order degree free-degree &optional (period 1))))
  order degree free-degree period)

(defstruct law-fit
  coefficients                          ; p_0 to p_order
  free-terms                            ; the q's
  skipped fitted tested)                ; how many terms are of each kind

(defun law-terms-needed (shape)
  "How many terms it takes to settle a relation of this shape."
  (let ((order (law-shape-order shape)))
    (+ order -1
       (* (1+ order) (1+ (law-shape-degree shape)))
       (* (law-shape-period shape) (1+ (law-shape-free-degree shape))))))

(defun law-shapes (data)
  "The shapes to try, in order: polynomials, constant coefficients, polynomial coefficients."
  (flet ((simplest-first (shapes)
           (stable-sort (remove-if (lambda (shape) (> (law-terms-needed shape) 32)) shapes)
                        #'< :key #'law-terms-needed))
         (recurrences (degree highest-order)
           (loop for order from 1 to highest-order
                 nconc (loop for free-degree from -1 to (max degree 3)
                             collect (law-shape order degree free-degree)))))
    (let ((evenly-spaced (not (law-data-factor data))))
      (append (simplest-first (loop for period from 1 to (if evenly-spaced 6 1)
                                    nconc (loop for degree from 0 to (floor 16 period)
                                                collect (law-shape 0 0 degree period))))
              (simplest-first (recurrences 0 12))
              (and evenly-spaced
                   (simplest-first (loop for degree from 1 to 4 nconc (recurrences degree 4))))))))

(defun law-row (shape data k)
  "The relation at term K, as an equation for the coefficients of the p's and q's."
  (let ((n (law-point data k))
        (period (law-shape-period shape)))
    (nconc (loop for back from 0 to (law-shape-order shape)
                 nconc (law-powers n (law-shape-degree shape) (law-term data (- k back))))
           (loop for class below period
                 nconc (law-powers n (law-shape-free-degree shape)
                                   (if (= class (mod k period)) 1 0))))))

(defun law-most-skipped (data)
  "A law that began later could be just the last step of a staircase, such as floor(log n)."
  (min 12 (floor (law-size data) 4)))

(defun law-evidence (data k)
  "What it is worth to predict term K: 1 if it has occurred before, else 2, and the bits of it that
a smooth curve through the terms before it does not give."
  (if (position (law-term data k) (law-data-terms data) :end k)
      1
      (loop for window = (loop for i from (max 0 (- k 3)) to k collect (law-term data i))
              then (mapcar #'- (rest window) window)
            while window
            minimize (+ 2 (integer-length (abs (numerator (car (last window)))))))))

(defun law-convincing-p (fit data)
  "Whether the terms that FIT predicts outweigh those that it was given or leaves out. Many shapes
and starts are tried, so all but one polynomial for the whole sequence must do so by a margin."
  (let ((order (1- (length (law-fit-coefficients fit))))
        (skipped (law-fit-skipped fit)))
    (and (<= skipped (law-most-skipped data))
         (>= (law-fit-tested fit) 3)
         (>= (loop for back from 1 to (law-fit-tested fit)
                   sum (law-evidence data (- (law-size data) back)))
             (+ (law-fit-fitted fit)
                (* 2 skipped)
                (if (and (= 0 order skipped) (null (rest (law-fit-free-terms fit)))) 2 9))))))

(defun law-split (numbers count degree)
  "The first COUNT polynomials of this DEGREE in NUMBERS."
  (loop for i below count
        collect (subseq numbers (* i (1+ degree)) (* (1+ i) (1+ degree)))))

(defun law-fit-of (solution shape data lowest settled)
  "The fit for a SOLUTION that holds from term LOWEST on, or NIL if it is of a lower order."
  (let* ((order (law-shape-order shape))
         (degree (law-shape-degree shape))
         (lead (subseq solution 0 (1+ degree)))
         (solution (law-scale (signum (nth (max 0 (law-degree lead)) lead)) solution))
         (coefficients (law-split solution (1+ order) degree))
         ;; Where p_0 is 0 the relation predicts nothing, so the law starts after that.
         (first (loop for k from (law-size data) downto lowest
                      until (zerop (law-evaluate lead (law-point data k)))
                      finally (return (1+ k)))))
    (and (>= (law-degree (car (last coefficients))) 0)
         (make-law-fit :coefficients coefficients
                       :free-terms (law-split (nthcdr (* (1+ order) (1+ degree)) solution)
                                              (law-shape-period shape)
                                              (law-shape-free-degree shape))
                       :skipped (- first order)
                       :fitted (+ order (- (law-size data) settled))
                       :tested (- settled first)))))

(defun law-try (shape data residues)
  "The convincing fit of this SHAPE, or NIL. RESIDUES is DATA modulo a prime."
  (let ((order (law-shape-order shape))
        (spare (- (law-size data) (law-terms-needed shape) 3)))
    (flet ((solve (data simplify &optional (first order))
             (law-solve (lambda (k) (law-row shape data k)) (1- (law-size data)) first simplify)))
      ;; What fails modulo a prime fails in integers, and that is far quicker to find out. So does
      ;; a shape that a long run of the last terms leaves unsettled: they follow a simpler one.
      (when (and (>= spare 0)
                 (nth-value 2 (solve residues #'law-residues
                                     (max order (- spare (law-terms-needed shape)))))
                 (<= (nth-value 1 (solve residues #'law-residues))
                     (+ order (min spare (law-most-skipped data)))))
        (multiple-value-bind (basis lowest settled) (solve data #'law-lowest-terms)
          (let ((fit (and settled (law-fit-of (first basis) shape data lowest settled))))
            (and fit (law-convincing-p fit data) fit)))))))

(defun law-search (data)
  "The simplest convincing fit, or NIL."
  (let ((residues (copy-law-data data)))
    (setf (law-data-terms residues)
          (coerce (law-residues (law-lowest-terms (coerce (law-data-terms data) 'list))) 'vector))
    (some (lambda (shape) (law-try shape data residues)) (law-shapes data))))

(defun law-continue (fit data count)
  "The terms of DATA and COUNT more that FIT predicts, last first. It stops where p_0 is 0."
  (let ((terms (reverse (coerce (law-data-terms data) 'list)))
        (free-terms (law-fit-free-terms fit)))
    (loop for k from (law-size data)
          repeat count
          for n = (law-point data k)
          for lead = (law-evaluate (first (law-fit-coefficients fit)) n)
          until (zerop lead)
          do (push (/ (+ (law-evaluate (nth (mod k (length free-terms)) free-terms) n)
                         (loop for polynomial in (rest (law-fit-coefficients fit))
                               for term in terms
                               sum (* (law-evaluate polynomial n) term)))
                      (- lead))
                   terms))
    terms))
