;;;; Estimates, for a sequence that has no exact law. Each model is fitted by least squares to the
;;;; relative errors, in floating point. A sample is (n ln-count weight).

(require "growth/wording")

(defstruct law-model
  text rate
  error                                 ; the root of the mean square of the relative errors
  (handicap 1))                         ; how much better than a plainer model it must fit

(defun law-samples (data)
  "The points from which the counts stay positive, but for the lowest. Each doubling of n weighs
the same, or the last would decide alone."
  (let* ((points (loop for k from (1- (law-size data)) downto 0
                       for n = (abs (law-point data k))
                       while (and (< 1 n 1d15) (plusp (law-term data k)))
                       collect (list (coerce n 'double-float) (law-ln (law-term data k)))))
         (highest (caar points)))
    (and (every (lambda (a b) (> (first a) (first b))) points (rest points))
         (loop for (n ln-count) in points
               for i from 0
               while (or (< i 8) (>= n (/ highest 48)))
               collect (list n ln-count (if (law-data-factor data) 1d0 (/ n)))))))

(defun law-least-squares (rows samples)
  "The coefficients that bring each of ROWS, (x... y), nearest to x·coefficients = y; and the error.
The rows have the weights of SAMPLES."
  (labels ((dot (u v) (loop for x in u for y in v for (nil nil weight) in samples sum (* weight x y)))
           (solve (columns)
             ;; Take the first column out of the others, and solve for what is left of them.
             (if (rest columns)
                 (let* ((pivot (first columns))
                        (norm (max (dot pivot pivot) 1d-300))
                        (shares (loop for column in (rest columns) collect (/ (dot pivot column) norm))))
                   (multiple-value-bind (others error)
                       (solve (loop for column in (rest columns)
                                    for share in shares
                                    collect (loop for x in column for p in pivot
                                                  collect (- x (* share p)))))
                     (values (cons (- (car (last shares))
                                      (loop for c in others for share in shares sum (* c share)))
                                   others)
                             error)))
                 (values '() (sqrt (/ (dot (first columns) (first columns))
                                      (reduce #'+ samples :key #'third)))))))
    (solve (apply #'mapcar #'list rows))))

;;; Powers and logarithms

(defun law-fit-sum (samples parts)
  "The error of the best sum of PARTS, each (k j) for n^k (ln n)^j. It is NIL unless the first part
leads: the others must not make the curve, or any model would fit."
  (destructuring-bind (highest ln-top weight) (first samples)
    (declare (ignore weight))
    (let ((rows (loop for (n ln-count) in samples
                      collect (nconc (loop for (k j) in parts
                                           collect (* (expt (/ n highest) k) (expt (log n) j)
                                                      (exp (- ln-top ln-count))))
                                     (list 1d0)))))
      (multiple-value-bind (coefficients error) (law-least-squares rows samples)
        (and (< (if (zerop (second (first parts))) 0.45 0.25) (* (first coefficients) (caar rows)) 1.9)
             error)))))

(defun law-power-models (samples variable)
  (flet ((model (power logarithms handicap &rest lower-parts)
           (let ((error (law-fit-sum samples (cons (list power logarithms) lower-parts))))
             (and error (make-law-model :text (law-show-order variable power logarithms)
                                        :error error :handicap handicap)))))
    (let* ((slope (first (law-least-squares (loop for (n ln-count) in samples
                                                  collect (list (log n) 1d0 ln-count))
                                            samples)))
           (free (and (< slope 12)
                      (loop for hundredths from (max 25 (round (- slope 0.3) 0.01))
                              to (round (+ slope 0.3) 0.01)
                            collect (model (/ hundredths 100) 0 1.3 '(0 0))))))
      (remove nil (list* (model 0 1 1 '(0 0))
                         (model 0 2 1.3 '(0 1) '(0 0))
                         (model 1/2 0 1.1 '(0 0))
                         (model 1 0 1 '(0 0))
                         (model 1 1 1.02 '(1 0) '(0 0))
                         (model 1 2 2 '(1 1) '(1 0))
                         (model 2 1 1.5 '(2 0) '(0 0))
                         (nconc (loop for k from 2 to 6 collect (model k 0 1.1 (list (1- k) 0) '(0 0)))
                                free))))))

;;; Divide and conquer. Such a count ripples round its curve, but the ripple repeats each time that
;;; n doubles or trebles. So a(2n) says more of a(n) than any curve does.

(defun law-pairs (data ratio)
  "The list of (n a(n) a(RATIO n)) for each positive n at which both are known."
  (let ((terms (make-hash-table)))
    (dotimes (k (law-size data))
      (setf (gethash (law-point data k) terms) (law-term data k)))
    (loop for k below (law-size data)
          for n = (law-point data k)
          when (and (> n 0) (> (law-term data k) 0) (> (gethash (* ratio n) terms 0) 0))
            collect (list n (law-term data k) (gethash (* ratio n) terms)))))

(defun law-master-theorem (variable ratio branches degree)
  "The order of a(n), if a(RATIO n) is BRANCHES times a(n) plus a polynomial of this DEGREE."
  (let ((work (if (minusp degree) 0 (expt ratio degree))))
    (cond ((> branches work) (law-show-order variable (/ (law-ln branches) (law-ln ratio)) 0))
          (t (law-show-order variable degree (if (= branches work) 1 0))))))

(defun law-exact-splitting (data ratio degree)
  "The model in which a(RATIO n) is exactly a multiple of a(n) plus a polynomial."
  (let ((pairs (coerce (law-pairs data ratio) 'vector)))
    (when (>= (length pairs) (+ degree 5))
      (multiple-value-bind (basis lowest settled)
          (law-solve (lambda (k)
                       (destructuring-bind (n small large) (aref pairs k)
                         (list* (- large) small (law-powers n degree))))
                     (1- (length pairs)) 0 #'law-lowest-terms)
        (destructuring-bind (lead branches . work) (first basis)
          (and settled (<= lowest (/ (length pairs) 4)) (>= (- settled lowest) 3)
               (/= lead 0) (>= (/ branches lead) 1)
               (or (/= branches lead) (>= (law-degree work) 0))
               (make-law-model :text (law-master-theorem (law-data-variable data) ratio
                                                         (/ branches lead) (law-degree work)))))))))

(defun law-erratic-p (samples)
  "Whether the count ever falls to under a third. Then a(2n) says nothing of the n in between, as
with the steps of Collatz."
  (loop for ((nil ln-count) (lower ln-lower)) on samples
        thereis (and lower (> (- ln-lower ln-count) (log 3)))))

(defun law-rough-splitting (data ratio)
  "The model in which a(RATIO n) is about a multiple of a(n) plus a constant, if that makes it a
power of n well above n log n and between two whole ones."
  (let* ((pairs (law-pairs data ratio))
         (pairs (nthcdr (floor (length pairs) 4) pairs)))
    (when (>= (length pairs) 5)
      (multiple-value-bind (coefficients error)
          (law-least-squares (loop for (nil small large) in pairs
                                   collect (list (exp (- (law-ln small) (law-ln large)))
                                                 (exp (- (law-ln (third (first pairs))) (law-ln large)))
                                                 1d0))
                             (loop for (n) in pairs collect (list n nil (/ 1d0 n))))
        (let ((power (/ (log (max 1 (first coefficients))) (log ratio))))
          (and (> power 1.45) (> (abs (- power (round power))) 0.15)
               (make-law-model :text (law-show-order (law-data-variable data) (/ (round power 0.01) 100) 0)
                               :error error :handicap 3)))))))

;;; Exponentials, and beyond

(defun law-late-rate (samples error-to-beat)
  "The slope of the logarithm over the upper half of the points, if it is straight there. A fixed
overhead then cannot pass for a power of n."
  (let ((late (subseq samples 0 (ceiling (length samples) 2))))
    (multiple-value-bind (coefficients error)
        (law-least-squares (loop for (n ln-count) in late collect (list n 1d0 ln-count)) late)
      (and (>= (length late) 5) (> error-to-beat (max 0.04 error)) (first coefficients)))))

(defun law-slopes (samples)
  "A list of (n slope) for the logarithm of the count between each two samples."
  (loop for ((n ln-count) (lower ln-lower)) on samples
        while lower
        collect (list (/ (+ n lower) 2) (/ (- ln-count ln-lower) (- n lower)))))

(defun law-settled-rate (samples)
  "The limit of the slopes, if they near it geometrically. That is the mark of a second exponential,
which a fitted power of n would stand in for badly."
  (destructuring-bind (a b c &rest earlier)
      (loop for ((nil slope) (lower earlier)) on (law-slopes samples)
            while lower
            collect (- slope earlier))
    (and earlier (< (abs a) (* 0.6 (abs b))) (< (abs b) (* 0.6 (abs c)))
         (< (abs (- (/ a b) (/ b c))) 0.1)
         (+ (second (first (law-slopes samples))) (/ (* a a) (- b a))))))

(defun law-steady-p (samples)
  "Whether the count grows by much the same large factor at each of the upper points. Over a short
range a power may fit it well, but a power's factor would fall."
  (let ((slopes (loop for (n slope) in (law-slopes samples)
                      while (> n (* 0.6 (first (first samples))))
                      collect slope)))
    (and (>= (length slopes) 3)
         (> (reduce #'min slopes) (max 0.2 (* 0.9 (reduce #'max slopes)))))))

(defun law-exponential-models (samples variable)
  (flet ((fit (&rest leading)
           ;; The logarithm of the count, as a sum of these functions, ln n and 1.
           (law-least-squares (loop for (n ln-count) in samples
                                    collect (nconc (loop for part in leading collect (funcall part n))
                                                   (list (log n) 1d0 ln-count)))
                              samples))
         (rise (key) (- (funcall key (first samples)) (funcall key (car (last samples))))))
    (let ((models '()))
      (multiple-value-bind (coefficients error) (fit #'identity)
        (let ((ln-rate (or (law-late-rate samples error) (law-settled-rate samples) (first coefficients))))
          (when (and (> (* ln-rate (rise #'first)) (max 1.5 (* 0.4 (rise #'second)))) (< ln-rate 40))
            (push (make-law-model :text (format nil "~A^~A" (law-show-decimal (exp ln-rate)
                                                                              (if (< ln-rate 0.1) 4 2))
                                                variable)
                                  :rate (exp ln-rate) :error error :handicap 1.2)
                  models))))
      (multiple-value-bind (coefficients error) (fit #'sqrt)
        (when (> (* (first coefficients) (rise (lambda (sample) (sqrt (first sample)))))
                 (max 3 (* 0.7 (rise #'second))))
          (push (make-law-model :text (format nil "~A^√~A" (law-show-decimal (exp (min 40 (first coefficients))) 1)
                                              variable)
                                :error error :handicap 4)
                models)))
      models)))

(defun law-superexponential-p (samples)
  "Whether the ratio of successive counts keeps rising, and by no less and less. For c^n / n^k it
rises too, but by half as much each time that n doubles."
  (let ((slopes (law-slopes samples)))
    (and (>= (length slopes) 4)
         (loop for ((nil slope) nil (nil earlier)) on slopes
               while earlier
               always (> slope earlier 0))
         (> (first (law-least-squares (loop for (n slope) in slopes
                                            collect (list (log n) (/ n) 1d0 slope))
                                      samples))
            0.25)
         (> (second (first slopes)) (* 1.1 (second (car (last slopes))))))))

(defun law-best-model (data samples variable)
  "The model that fits best, or NIL if it is not much nearer than a constant is."
  (let* ((logarithms (mapcar #'second samples))
         (spread (nth-value 1 (law-least-squares (loop for y in logarithms collect (list 1d0 y))
                                                 samples)))
         (models (append (and (< (- (reduce #'max logarithms) (reduce #'min logarithms)) 100)
                              (not (law-steady-p samples))
                              (append (law-power-models samples variable)
                                      (loop for ratio in '(2 3)
                                            when (law-rough-splitting data ratio) collect it)))
                         (law-exponential-models samples variable)))
         (best (first (stable-sort models #'<
                                   :key (lambda (model)
                                          (* (law-model-handicap model)
                                             (+ (law-model-error model) 1d-4)))))))
    (and best
         (< (law-model-error best) (min 0.5 (* spread (if (< (length samples) 10) 0.2 0.4))))
         best)))

(defun law-estimate (data exact)
  "What FIND-LAW returns for an estimate, or NIL if the count does not grow in any plain way."
  (let* ((samples (law-samples data))
         (variable (format nil (if (minusp (law-point data (law-size data))) "|~A|" "~A")
                           (law-data-variable data)))
         (model (cond ((or (< (length samples) 5)
                           (< (second (first samples)) (+ (second (car (last samples))) 0.2)))
                       nil)
                      ((law-superexponential-p samples)
                       (make-law-model :text "faster than any exponential"))
                      ((and exact (not (law-erratic-p samples))
                            (loop for degree from 0 to 3
                                  thereis (or (law-exact-splitting data 2 degree)
                                              (law-exact-splitting data 3 degree)))))
                      (t (law-best-model data samples variable)))))
    (and model
         `(:kind :estimate :text ,(law-model-text model)
           ,@(and (law-model-error model) (list :error (law-model-error model)))
           ,@(and (law-model-rate model) (list :rate (law-model-rate model)))))))
