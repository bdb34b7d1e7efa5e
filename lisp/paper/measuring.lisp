;;;; Short ways for a claim to ask the interpreter what a form costs, and how it ends.

(defun measured-value (measurement)
  "The value in MEASUREMENT, or else the reason that it has none."
  (ecase (getf measurement :status)
    (:value (getf measurement :value))
    (:cycle :needs-its-own-value)
    (:step-limit :ran-out-of-steps)
    (:depth-limit :ran-out-of-depth)))

(defun measured-count (measurement function counter)
  (if (eq (getf measurement :status) :value)
      (getf (rest (assoc function (getf measurement :functions))) counter 0)
      (error "There is no count for ~S: ~S." function (measured-value measurement))))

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
  "How many times FORM calls the built-in function named PRIMITIVE."
  `(or (cdr (assoc ',primitive (getf (measure ,form) :primitives))) 0))

(defmacro cycle (form &rest limits)
  "The calls by which FORM comes to need its own value, or NIL."
  `(getf (measure ,form :strategy :memo ,@limits) :cycle))

(defun show-cycle (calls)
  (format nil "~(~{~S~^ → ~}~)" calls))

(defun rounds-to-p (x decimal)
  "Whether X, rounded to four places, is DECIMAL."
  (= (round (* x 10000)) (round (* decimal 10000))))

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
