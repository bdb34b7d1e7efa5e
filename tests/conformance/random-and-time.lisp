;;;; Random numbers, whose sequence is SBCL's own, and the clocks and calendar.

(show (random 100) (random 100) (random 1.0) (random 1d0) (random 1) (random 2) (random 256)
      (random (expt 2 32)) (random (expt 2 40)) (random most-positive-fixnum) (random 10.0) (random 1d10)
      (loop repeat 10 collect (random 6))
      (let ((copy (make-random-state))) (= (random 1000000) (random 1000000 copy)))
      (let* ((a (make-random-state t)) (b (make-random-state a))) (= (random 1d0 a) (random 1d0 b)))
      (let ((*random-state* (make-random-state nil))) (random 1000))
      (random 1000) (random (expt 2 62)) (random (expt 2 64))
      (loop repeat 50 always (< (expt 3 80) (random (expt 3 100)) (expt 3 100)))
      (random-state-p *random-state*) (random-state-p 1) (typep *random-state* 'random-state)
      (random 0) (random -1) (random 0.0) (random 1/2) (random 5 'a) (make-random-state 5))

(show internal-time-units-per-second
      (<= (get-internal-real-time) (get-internal-real-time)) (integerp (get-internal-run-time))
      (> (get-universal-time) (encode-universal-time 0 0 0 1 1 2020 0))
      (length (multiple-value-list (get-decoded-time)))
      (decode-universal-time 0 0) (decode-universal-time 3160857599 0) (decode-universal-time 3160857600 5)
      (decode-universal-time 5097600 0) (decode-universal-time 4102444799 -11/2)
      (encode-universal-time 0 0 0 1 1 1970 0) (encode-universal-time 59 30 12 29 2 2024 -2)
      (sleep 0) (sleep 1/1000) (sleep -1) (sleep 'a)
      (stringp (lisp-implementation-type)) (stringp (lisp-implementation-version)))

(show (random 1000 (seed-random-state 42)))
