import './figure.css';
import './report.css';
import { reportCharts } from '../charts/report.js';
import { byId } from './dom.js';
import { Figure } from './figure.js';

for (const chart of reportCharts(JSON.parse(byId('data').textContent))) new Figure(byId('charts')).show(chart);
