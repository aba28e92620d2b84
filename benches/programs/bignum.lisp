;;; bignum.rec for SBCL.
(defun fact (n) (if (eql n 0) 1 (* (fact (1- n)) n)))
(defun walk (n a b) (if (eql n 0) a (walk (1- n) b (+ a b))))
(defun main (n) (rem (+ (fact n) (walk (* 8 n) 0 1)) 1000000007))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
