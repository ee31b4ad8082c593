#!/bin/sh
# The model: inverter.sh VTN VTP KN KP LOAD simulates a CMOS inverter with these thresholds (V),
# gains (uA/V2) and load (fF). It prints seven measurements, and the mean delay as a prediction.
exec ngspice -n -b <<END
* A 1.8 V inverter, and a test transistor of each kind
.model n nmos level=1 vto=$1 kp={$3*1e-6} lambda=0.08
.model p pmos level=1 vto={-($2)} kp={$4*1e-6} lambda=0.1
vdd vdd 0 1.8
vin in 0 pulse(0 1.8 0.1n 0.1n 0.1n 5n)
mn out in 0 0 n w=1u l=0.5u
mp out in vdd vdd p w=2.5u l=0.5u
cl out 0 {$5*1e-15}
vn n 0 1.8
vp vdd p 1.8
mtn n in 0 0 n w=1u l=0.5u
mtp p in vdd vdd p w=2.5u l=0.5u
.control
dc vin -0.02 1.82 0.02
meas dc vswitch when v(out)=v(in)
let nmos = -1e6 * i(vn)
let pmos = -1e6 * i(vp)
meas dc in_on find nmos at=1.8
meas dc in_half find nmos at=0.9
meas dc ip_on find pmos at=0
meas dc ip_half find pmos at=0.9
tran 25p 10n
meas tran fall trig v(in) val=0.9 rise=1 targ v(out) val=0.9 fall=1
meas tran rise trig v(in) val=0.9 fall=1 targ v(out) val=0.9 rise=1
let delay = 1e12 * (fall + rise) / 2
print delay
quit
.endc
.end
END
