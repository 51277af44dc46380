# A position servo with two lags: the textbook root locus. Routh's table puts the limit of the gain at K = 48.
# Try: bilin sweep transfer-functions/position-servo.tf --vary K=0.1:100:200:log --locus
# Try: bilin step transfer-functions/position-servo.tf --set K=3,8,20

K = 8
L = K/(s*(s + 2)*(s + 4))
servo = feedback(L)
