;;;; The mutants that compute the same function as the original, and so that no claim can notice.
;;;; Each entry is (name-or-names reason label...).

(defparameter *equivalent*
  '(((f901-power general-91-power factorial) "n is never negative." "(=→<= n 0)")
    ((f91-closed big-f-closed) "At x = 101 the two branches agree." "(> x 100→101)")
    (general-91-closed "Both operands are positive or zero." "(mod→rem … …)")

    ;; Let x > y, and write the outer call as t(a,b,c).
    (big-t "a > b only if y = z + 1. Then c = x, and so is t(w,x,·) for each w ≤ x."
     "(1-→1+ z) #2" "(1- z→x) #2" "(tarai-closed … x y→z)")
    (big-k "If y ≤ z + 1 then b = z, and so are t(z−1,z,x) and t(y−1,z,y). If y > z + 1, both ways
out of the inner test give 0, as K(z−1,x,y) = 0 and a < b; the mutants keep a ≤ b or change b
nowhere but in that test."
     "(1- y→z) #2" "(tarai-closed … z x→y)" "(1- y→z) #3" "(tarai-closed … z x→y) #2")
    (big-k "The way out of the inner test matters only if y = z + 1, where each of these is over z as
a is, or if z > x + 1, where each is at most z as a is."
     "(1-→1+ x) #2" "(1- x→y) #2" "(tarai-closed … y z→x)")
    (big-k "This is reached only if y = z + 1. Then K(z−1,x,y) = 0 and c = x, and the mutants too
have a first argument that is at most the second."
     "(1-→1+ z)" "(1- z→x)" "(big-k … x→y y)" "(big-k … x y→z)"
     "(1-→1+ z) #2" "(1- z→x) #2" "(tarai-closed … x y→z)")
    (big-k-closed "Each of the three forms has the factor x − y." "(<=→< x y)")

    (binomial "Outside 0 ≤ k ≤ n the recursion comes to 0 by itself."
     "(<= 0→-1 k n)" "(<= 0 k→n n)" "(<= 0 k n→k)")
    (binomial "k is not negative here." "(=→<= k 0)")
    (takeuchi-numbers "The further term is a multiple of T_0 = 0." "(loop for k below→to n for choose-n)")
    (t-at-b-node "The further term is a multiple of T_0 = 0." "(for a1 from 2→1 to … sum)")
    (t-at-b-node "For a′ ≥ a both binomial coefficients are 0." "(1-→1+ a)")
    (t-at-a-node "b is positive." "(=→<= b 1)")

    ((series* series/ series-compose) "The operands have the same length."
     "(length f→g)" "(length f→g) #2")
    (series-compose "The operands have the same length." "(length f→g) #3")
    (catalan-series "The constant term is dropped." "(series … 1→2)" "(series … 1→0)")
    (catalan-series "SERIES-SQRT takes the constant term to be 1." "(series … 1→2 -4)" "(series … 1→0 -4)")
    (t-series-right-side "SERIES-SQRT takes the constant term to be 1."
     "(series terms 1→2 -4)" "(series terms 1→0 -4)")

    (ln "Any shift that keeps the 53 bits of a double will do, up to rounding."
     "(max 0→-1 …)" "(- … 64→65)" "(- … 64→63)")
    (lambert-w "Newton's method has converged by then, from any start nearby."
     "(+ x 1.0d0→1.001d0)" "(i 12→13 w)" "(i 12→11 w)")

    ((tak-closed boolean-b-closed) "A sum and a difference have the same parity." "(-→+ x y)")
    (tak-closed "A sum and a difference have the same parity." "(-→+ z x)")
    (boolean-b-closed "A sum and a difference have the same parity." "(-→+ x z)" "(-→+ x y) #2")
    (boolean-b-closed "y = z here." "(- x y→z)")
    (tak-closed "If y = z, the next clause gives y too." "(>=→> y z)")
    (tak-closed "y ≥ z here." "(=→<= y z)")
    (big-g "Where a > b, c and the mutant's c are each b or b − 1, and G(a,b,b) = G(a,b,b−1) = a − b;
or else z < x and both are y."
     "(1-→1+ z) #2" "(1- z→x) #2" "(tak-closed … x→y y)")
    (h-bounded "If the maximum is 3, so is the last clause." "(>=→> … 3)" "(>= … 3→4)")
    (lemma-4-partial-p "h is never negative." "(=→<= … … 0)" "(=→<= … 0)" "(=→<= … … 0) #2")
    ((v-e v-e-00) "e looks only at x." "(h-e x y→z z)" "(h-e x y z→x)")
    ((v-e-01 v-e-11) "If x = y, the next two clauses give e too." "(<=→< x y)")

    (theorem-4-g "A run has at least two elements." "(=→<= … 2)")
    ((theorem-4-g bailey-g) "x_1 > x_2 in a run of three or more." "(=→<= … …)")
    (theorem-4-g "x_2 ≤ x_3 only if j = 3, where both branches give x_j." "(=→<= … …) #2")
    (bailey-g "On a run of three or four, every branch gives x_j."
     "(<=→< … 3)" "(<= … 3→4)" "(<= … 3→2)")))
