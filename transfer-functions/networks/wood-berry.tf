# The Wood-Berry distillation column under two PI loops: reflux holds the top composition, and steam the bottom one.
# Time is in minutes. Each loop disturbs the other.
# Try: bilin step transfer-functions/networks/wood-berry.tf --from r1 --time 100 --time-unit min
# Try: bilin margins transfer-functions/networks/wood-berry.tf --break reflux

input r1, r2
reflux = 0.375*(1 + 1/(8.29*s))*(r1 - top)
steam = -0.075*(1 + 1/(23.6*s))*(r2 - bottom)
top = 12.8*exp(-s)/(16.7*s + 1)*reflux - 18.9*exp(-3*s)/(21*s + 1)*steam
bottom = 6.6*exp(-7*s)/(10.9*s + 1)*reflux - 19.4*exp(-3*s)/(14.4*s + 1)*steam
output top, bottom
