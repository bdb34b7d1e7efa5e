;;;; What the roots of a recurrence tell: its rate of growth, and perhaps a closed form.

(require "growth/exact")

(defun law-characteristic (fit)
  "The characteristic polynomial, from the coefficients of the highest power of n."
  (let ((degree (reduce #'max (law-fit-coefficients fit) :key #'law-degree)))
    (reverse (mapcar (lambda (polynomial) (nth degree polynomial)) (law-fit-coefficients fit)))))

(defun law-constant-p (fit)
  (notany #'rest (law-fit-coefficients fit)))

(defun law-factorial-p (fit)
  "Whether the coefficients outgrow the one that they are divided by."
  (zerop (car (last (law-characteristic fit)))))

(defun law-all-roots (fit data)
  "The characteristic polynomial, times the factors that the free term adds to it."
  (let ((polynomial (law-characteristic fit)))
    (dotimes (power (1+ (law-degree (first (law-fit-free-terms fit)))) polynomial)
      (let ((root (expt (or (law-data-factor data) 1) power)))
        (setq polynomial (mapcar #'- (cons 0 polynomial)
                                 (append (law-scale root polynomial) '(0))))))))

(defun law-far-growth (fit data)
  "The logarithm of the ratio of successive terms, far beyond those given; NIL if they end."
  (let ((terms (law-continue fit data 400)))
    (flet ((size (terms) (loop for term in terms repeat 12 maximize (abs term))))
      (and (= (length terms) (+ 400 (law-size data)))
           (plusp (size terms))
           (/ (- (law-ln (size terms)) (law-ln (size (nthcdr 120 terms)))) 120)))))

(defun law-far-degree (fit data)
  "The whole number k for which the terms grow as n^k, far beyond those given; or NIL."
  (let* ((count (+ 400 (* 20 (ceiling (abs (law-data-from data)) (abs (law-data-step data))))))
         (terms (and (< count 5000) (law-continue fit data count)))
         (half (floor (length terms) 2)))
    (flet ((ln-size (back) (law-ln (loop for term in (nthcdr back terms) repeat 12 maximize (1+ (abs term)))))
           (ln-point (back) (law-ln (abs (law-point data (- (length terms) back 1))))))
      (and (> (length terms) count)
           (multiple-value-bind (degree miss)
               (round (- (ln-size 0) (ln-size half)) (- (ln-point 0) (ln-point half)))
             (and (> degree 0) (< (abs miss) 0.1) degree))))))

(defun law-polish (polynomial x)
  "The root near X to 64 binary places, by Newton's method, or NIL."
  (loop with derivative = (law-derivative polynomial)
        repeat 300
        for slope = (law-evaluate derivative x)
        for miss = (law-evaluate polynomial x)
        when (or (zerop miss) (< (abs miss) (/ (abs slope) (expt 2 70)))) return x
        until (zerop slope)
        do (setq x (/ (round (* (- x (/ miss slope)) (expt 2 80))) (expt 2 80)))))

(defun law-dominant-root (fit data)
  "The size of the real root that the terms follow, or NIL. Not every root need show in them."
  (let ((growth (law-far-growth fit data)))
    (when (and growth (< (abs growth) 500))
      (loop for sign in '(1 -1)
            for root = (law-polish (law-all-roots fit data) (* sign (rational (exp growth))))
            when (and root (/= root 0) (< (abs (- (law-ln (abs root)) growth)) 0.03))
              return (abs root)))))

(defun law-near-integer (x)
  (and (< (abs (- x (round x))) 1/1000000000000) (round x)))

(defun law-multiplicity (polynomial root)
  "How often the approximate ROOT is a root of POLYNOMIAL."
  (loop for derivative = polynomial then (law-derivative derivative)
        while (and derivative (< (abs (law-evaluate derivative root)) 1/1000000000))
        count t))

(defun law-quadratic (root)
  "Small integers b and c for which the irrational ROOT has root^2 = b root + c, or NIL."
  (loop for b from 0 to (min 1000 (* 2 root))
        for c = (law-near-integer (* root (- root b)))
        when c return (values b c)))

(defun law-integer-roots (polynomial)
  "The roots of POLYNOMIAL, largest first and with repeats, if all are small integers."
  (let ((roots '()))
    (loop for root from -100 to 1000
          do (loop while (and (rest polynomial) (zerop (law-evaluate polynomial root)))
                   do (push root roots)
                      (setq polynomial (law-divide-out polynomial root))))
    (and (null (rest polynomial)) roots)))

(defun law-integer-log (n base)
  "The natural number e for which BASE^e is N, or NIL."
  (loop for e from 0
        for power = 1 then (* power base)
        until (> power n)
        when (= power n) return e))

(defun law-closed-form (fit data)
  "A list of (c j b) for which each term is the sum of c i^j b^i, or NIL. The index i is n, or the
logarithm of n if the points go by a factor."
  (let* ((factor (law-data-factor data))
         (step (if factor 1 (law-data-step data)))
         (origin (if factor (law-integer-log (law-data-from data) factor) (law-data-from data)))
         (roots (and origin (plusp step) (law-integer-roots (law-all-roots fit data))))
         (bases (loop for root in roots
                      collect (* (signum root) (round (expt (abs root) (/ 1d0 step))))))
         (parts (loop for (base . others) on bases collect (list (count base others) base))))
    (when (and roots (every (lambda (base root) (= (expt base step) root)) bases roots))
      (flet ((row (k)
               (let ((i (+ origin (* step k))))
                 (cons (- (law-term data k))
                       (loop for (j base) in parts collect (* (expt i j) (expt base i)))))))
        (destructuring-bind (scale . weights)
            (first (law-solve #'row (1- (law-size data)) (law-fit-skipped fit) #'law-lowest-terms))
          (loop for weight in weights
                for part in parts
                unless (zerop weight) collect (cons (/ weight scale) part)))))))
