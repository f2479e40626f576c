void init(int n){
 if(n==2){
  pts.push_back(Point(0.577350269189626, 1.000000000000000));
 } else if(n==3){
  pts.push_back(Point(-0.774596669241483, 0.555555555555556));
  pts.push_back(Point(0.000000000000000, 0.888888888888888));
  pts.push_back(Point(0.774596669241483, 0.555555555555556));
 }
}
