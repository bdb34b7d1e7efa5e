;;;; Iteration, branching and non-local exits.

;;; benchmark: control-do
;;; call: (idiom-control-do 100000)
;;; expect: 290857
;;; group: idioms
;;; about: do with several variables, and dolist with an early return

(defun idiom-control-do (n)
  (let ((primes '(2 3 5 7 11 13 17 19)))
    (do ((i 0 (1+ i))
         (total 0 (+ total (dolist (p primes 0)
                             (when (zerop (mod i p)) (return p))))))
        ((>= i n) total))))

;;; benchmark: control-loop
;;; call: (idiom-control-loop 2000)
;;; expect: 880000
;;; group: idioms
;;; about: loop that collects, sums, counts and maximises

(defun idiom-control-loop (n)
  (loop repeat n
        sum (loop for i from 1 to 40
                  if (evenp i) collect i into evens
                  else sum i into odds
                  count (> i 30) into large
                  maximize (mod (* i 7) 11) into most
                  finally (return (+ (length evens) odds large most)))))

;;; benchmark: control-loop-destructuring
;;; call: (idiom-control-loop-destructuring 5000)
;;; expect: 9120000
;;; group: idioms
;;; about: loop over pairs, tails and a vector

(defvar *pairs* (loop for i below 20 collect (cons i (* i i))))
(defvar *weights* (coerce (loop for i below 20 collect (mod i 3)) 'vector))

(defun idiom-control-loop-destructuring (n)
  (loop repeat n
        sum (loop for (key . value) in *pairs*
                  for weight across *weights*
                  for (nil next) on *pairs*
                  while next
                  sum (* weight (- value key)))))

;;; benchmark: control-case
;;; call: (idiom-control-case 200000)
;;; expect: 956
;;; group: idioms
;;; about: a dense case on integers, as in a bytecode interpreter

(defun idiom-control-case (n)
  (let ((register 1))
    (dotimes (i n register)
      (setq register
            (case (mod i 16)
              (0 (+ register 3)) (1 (- register 1)) (2 (* register 2)) (3 (ash register -1))
              (4 (logand register 1023)) (5 (logior register 8)) (6 (logxor register 85))
              ((7 8) (1+ register)) (9 (max register 10)) (10 (min register 900))
              (11 (abs register)) (12 (+ register i)) (13 (mod register 997))
              (14 (+ register 7)) (otherwise register))))))

;;; benchmark: control-ecase
;;; call: (idiom-control-ecase 200000)
;;; expect: 25000
;;; group: idioms
;;; about: ecase on keywords, as in a state machine

(defun next-light (light)
  (ecase light
    (:off :starting) (:starting :red) (:red :red-amber) (:red-amber :green)
    (:green :flashing) (:flashing :amber) (:amber :stopping) (:stopping :off)))

(defun idiom-control-ecase (n)
  (let ((light :off))
    (loop repeat n
          do (setq light (next-light light))
          count (eq light :green))))

;;; benchmark: control-tagbody
;;; call: (idiom-control-tagbody 5000)
;;; expect: 387968
;;; group: idioms
;;; about: prog with go

(defun collatz-steps (x)
  (prog ((steps 0))
   again (when (= x 1) (return steps))
         (incf steps)
         (when (oddp x) (go odd))
         (setq x (floor x 2))
         (go again)
   odd   (setq x (1+ (* 3 x)))
         (go again)))

(defun idiom-control-tagbody (n)
  (loop for i from 1 to n sum (collatz-steps i)))

;;; benchmark: control-catch
;;; call: (idiom-control-catch 100000)
;;; expect: 4999950000
;;; group: idioms
;;; about: catch and throw across calls

(defun give-up-at (depth value)
  (if (zerop depth) (throw 'done value) (1+ (give-up-at (1- depth) value))))

(defun idiom-control-catch (n)
  (loop for i below n sum (catch 'done (give-up-at 3 i))))

;;; benchmark: control-return-from
;;; call: (idiom-control-return-from 100000)
;;; expect: 490000
;;; group: idioms
;;; about: return-from out of a closure

(defun first-above (limit list)
  (mapc (lambda (x) (when (> x limit) (return-from first-above x))) list)
  0)

(defun idiom-control-return-from (n)
  (loop for i below n sum (first-above (mod i 10) '(1 3 5 7 9))))

;;; benchmark: control-unwind-protect
;;; call: (idiom-control-unwind-protect 200000)
;;; expect: (17500000000 200000)
;;; group: idioms
;;; about: unwind-protect, left normally and by return

(defun idiom-control-unwind-protect (n)
  (let ((cleanups 0) (total 0))
    (dotimes (i n (list total cleanups))
      (block work
        (unwind-protect (progn (when (zerop (mod i 8)) (return-from work))
                               (incf total i))
          (incf cleanups))))))

;;; benchmark: control-special
;;; call: (idiom-control-special 100000)
;;; expect: 29999700000
;;; group: idioms
;;; about: binding and reading special variables

(defvar *depth* 0)
(defvar *scale* 1)

(defun scaled-depth () (* *depth* *scale*))

(defun idiom-control-special (n)
  (loop for i below n
        sum (let ((*depth* (1+ *depth*)) (*scale* i))
              (+ (scaled-depth) (let ((*depth* 5)) (scaled-depth))))))

;;; benchmark: control-places
;;; call: (idiom-control-places 50000)
;;; expect: ((49999 50002 49998) 49997)
;;; group: idioms
;;; about: incf, push, pop, rotatef and shiftf on compound places

(defun idiom-control-places (n)
  (let ((cells (list 1 2 3)) (stacks (vector nil nil)) (last 0))
    (dotimes (i n (list cells last))
      (incf (second cells))
      (rotatef (first cells) (third cells))
      (push i (aref stacks (mod i 2)))
      (shiftf last (car cells) (pop (aref stacks (mod i 2)))))))
