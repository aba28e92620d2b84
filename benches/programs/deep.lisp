;;; deep.rec for SBCL.
(defun upto (n) (if (eql n 0) nil (cons n (upto (1- n)))))
(defun join (x y) (if (null x) y (cons (car x) (join (cdr x) y))))
(defun size (x) (if (null x) 0 (1+ (size (cdr x)))))
(defun main (n) (size (join (upto n) (upto n))))

(format t "~d~%" (apply #'main (mapcar #'parse-integer (rest *posix-argv*))))
