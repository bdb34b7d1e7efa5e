;;;; The rows of the timing table that come from Knuth's paper.

;;; benchmark: tarai
;;; requires: knuth/tarai
;;; call: (tarai 12 6 0)
;;; expect: 12
;;; group: paper
;;; about: Takeuchi's function by value: 12,604,861 calls

;;; benchmark: tarai-need
;;; requires: knuth/tarai
;;; strategy: need
;;; call: (tarai 2000 1000 0)
;;; expect: 2000
;;; group: paper
;;; about: Takeuchi's function by need: 3,000,001 calls

;;; benchmark: tarai-memo
;;; requires: knuth/tarai
;;; strategy: memo
;;; call: (tarai 200 0 201)
;;; expect: 201
;;; group: paper
;;; about: Takeuchi's function with memory: 160,001 calls

;;; benchmark: f91
;;; requires: knuth/f91
;;; call: (f91 -1000000)
;;; expect: 91
;;; group: paper
;;; about: McCarthy's 91 function: recursion some 90,000 calls deep

;;; benchmark: takeuchi-numbers
;;; requires: knuth/takeuchi-numbers
;;; call: (takeuchi-numbers 300)
;;; check: (lambda (numbers) (mod (aref numbers 300) 1000000007))
;;; expect: 700245248
;;; group: paper
;;; about: big integers: Knuth's recurrence for T_n, up to T_300
