# A resistor that its own power heats, which raises its resistance and so lowers its current.
# Try: bilin sim transfer-functions/networks/self-heating.tf --time 10

use electrical

# R0 in ohm, R1 in ohm/K, K in K/J, and the rate of cooling in 1/s
element heater(R0, R1, K, cooling) with pin p, n
    var T = 0   # above the surroundings, K
    v = p.v - n.v
    p.i = v/(R0 + R1*T)
    p.i + n.i = 0
    T' = K*v*p.i - cooling*T
end

part Ground = ground() at gnd
part Supply = voltage(10) at a, gnd
part H = heater(2, 0.1, 1, 0.5) at a, gnd
output H.T, H.p.i
