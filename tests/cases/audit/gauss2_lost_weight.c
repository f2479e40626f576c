double gp[2] = {-1.0/sqrt(3.0), 1.0/sqrt(3.0)};
double gw[2] = {1.0};
