;;; totient.rec for SBCL.
(defun euclid (x y) (if (eql y 0) x (euclid y (rem x y))))
(defun totient (x) (loop for y from 1 to x count (eql (euclid x y) 1)))
(defun main (n) (loop for x from 1 to n sum (totient x)))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
