# A lag with dead time, the usual model of a process, under PI control tuned by the SIMC rule.
# Try: bilin step transfer-functions/dead-time.tf --set lambda=1,3,9
# Try: bilin margins transfer-functions/dead-time.tf
# Try: bilin c2d transfer-functions/dead-time.tf --of P --dt 0.8 --method zoh

K = 2           # process gain
tau = 10        # time constant, s
theta = 3       # dead time, s
P = K*exp(-theta*s)/(tau*s + 1)

lambda = theta  # the closed-loop time constant to aim for
Kc = tau/(K*(lambda + theta))
C = Kc*(1 + 1/(tau*s))
loop = feedback(C*P)
