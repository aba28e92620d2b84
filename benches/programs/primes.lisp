;;; primes.rec for SBCL.
(defun root (x)
  (loop for k from 0 to x when (> (* (1+ k) (1+ k)) x) return k finally (return 0)))
(defun primep (x)
  (and (> x 1) (loop for d from 2 to (root x) never (eql 0 (rem x d)))))
(defun main (x) (loop for k from 0 to x count (primep k)))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
