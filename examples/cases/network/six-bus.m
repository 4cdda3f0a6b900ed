function mpc = six_bus
% A made-up system. The cheap unit at bus 1 overloads line 1-4 unless the dispatch respects the network.
% Branch 5-6 is a transformer with a tap, bus 6 has a capacitor, and the unit at bus 3 is short of reactive power.
mpc.version = '2';
mpc.baseMVA = 100;

%	bus	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.06	0.94;
	2	2	20	5	0	0	1	1	0	230	1	1.06	0.94;
	3	2	0	0	0	0	1	1	0	230	1	1.06	0.94;
	4	1	120	35	0	0	1	1	0	230	1	1.06	0.94;
	5	1	100	30	0	0	1	1	0	230	1	1.06	0.94;
	6	1	60	25	0	15	1	1	0	115	1	1.06	0.94;
];

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	130	0	100	-60	1.04	100	1	250	20;
	2	100	0	80	-40	1.03	100	1	150	10;
	3	75	0	25	-20	1.03	100	1	120	10;
];

%	from	to	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.02	0.10	0.03	120	0	0	0	0	1	-360	360;
	1	4	0.015	0.08	0.03	110	0	0	0	0	1	-360	360;
	2	3	0.03	0.14	0.03	80	0	0	0	0	1	-360	360;
	2	5	0.02	0.10	0.03	130	0	0	0	0	1	-360	360;
	3	5	0.02	0.09	0.02	120	0	0	0	0	1	-360	360;
	4	5	0.03	0.14	0.03	80	0	0	0	0	1	-360	360;
	5	6	0.002	0.07	0	90	0	0	0.975	0	1	-360	360;
];

%	model	startup	shutdown	n	c2	c1	c0
mpc.gencost = [
	2	0	0	3	0.010	10	150;
	2	0	0	3	0.020	12	120;
	2	0	0	3	0.030	13	100;
];
