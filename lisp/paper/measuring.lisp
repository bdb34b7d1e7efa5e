;;;; Short ways for a claim to ask the interpreter what a form costs, and how it ends.

(defun measured-value (measurement)
  "The value in MEASUREMENT, or else the reason that it has none."
  (ecase (getf measurement :status)
    (:value (getf measurement :value))
    (:cycle :needs-its-own-value)
    (:step-limit :ran-out-of-steps)
    (:depth-limit :ran-out-of-depth)))

(defun measured-counts (measurement name kind)
  "What MEASUREMENT has for NAME among its :FUNCTIONS or :PRIMITIVES, or NIL."
  (if (eq (getf measurement :status) :value)
      (rest (assoc name (getf measurement kind)))
      (error "There is no count for ~S: ~S." name (measured-value measurement))))

(defun measured-count (measurement function counter)
  (getf (or (measured-counts measurement function :functions)
            (error "There is no count for ~S: no function of the program by that name was called."
                   function))
        counter))

(defun measured-uses (measurement primitive)
  (cond ((measured-counts measurement primitive :primitives))
        ((tarai::%standard-function-p primitive) 0)
        (t (error "There is no count for ~S: it is not a standard function." primitive))))

(defmacro by (strategy form &rest limits)
  "The value of FORM under STRATEGY, or :NEEDS-ITS-OWN-VALUE, :RAN-OUT-OF-STEPS or :RAN-OUT-OF-DEPTH."
  `(measured-value (measure ,form :strategy ,strategy ,@limits)))

(defmacro calls (call &optional (strategy :value))
  "How many times the function of CALL is called in all."
  `(measured-count (measure ,call :strategy ,strategy) ',(first call) :calls))

(defmacro else-branches (call &optional (strategy :value))
  "How many of those calls take the else branch."
  `(measured-count (measure ,call :strategy ,strategy) ',(first call) :else))

(defmacro distinct-calls (form)
  "How many different calls FORM makes, when results are remembered."
  `(getf (measure ,form :strategy :memo) :memo-misses))

(defmacro uses (primitive form)
  "How many times FORM calls the standard function named PRIMITIVE."
  `(measured-uses (measure ,form) ',primitive))

(defmacro cycle (form &rest limits)
  "The calls by which FORM comes to need its own value, or NIL."
  `(getf (measure ,form :strategy :memo ,@limits) :cycle))

(defun show-cycle (calls)
  (format nil "~(~{~S~^ → ~}~)" calls))

(defun rounds-to-p (x decimal)
  "Whether X, rounded to four places, is DECIMAL."
  (= (round (* x 10000)) (round (* decimal 10000))))

(defun close-p (x y)
  "Whether X and Y agree to about twelve digits."
  (<= (abs (- x y)) (* 1d-12 (max 1 (abs y)))))

(defun tuples (m low high)
  "Every list of M integers from LOW to HIGH."
  (if (= m 0)
      '(())
      (loop with tails = (tuples (1- m) low high)
            for x from low to high
            nconc (loop for tail in tails collect (cons x tail)))))

(defun arrangements (m low high)
  "Every list of M different integers from LOW to HIGH."
  (if (= m 0)
      '(())
      (loop with tails = (arrangements (1- m) low high)
            for x from low to high
            nconc (loop for tail in tails
                        unless (member x tail) collect (cons x tail)))))

(defun far-tuples (m)
  "Some lists of M integers that are far from 0, or far apart."
  (loop for xs in (tuples m 0 2)
        nconc (loop for (scale shift) in '((1 1000) (1 -1001) (7 30))
                    collect (mapcar (lambda (x) (+ (* scale x) shift)) xs))))
