# A Smith predictor. The controller acts on a model of the plant without its delay, so it can be tuned as if there
# were none, as long as it knows the delay well.
# Try: bilin step transfer-functions/smith-predictor.tf --set actual=4,4.3 --time 30
# Try: bilin sweep transfer-functions/smith-predictor.tf --vary actual=3:5:21

assumed = 4     # the delay that the controller expects, s
actual = 4      # the delay that the plant has
P = 1/(s + 1)
C = 2 + 2/s

predictor = C/(1 + C*P*(1 - exp(-assumed*s)))
loop = feedback(predictor*P*exp(-actual*s))
