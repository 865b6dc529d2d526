
         MODEL DEFAULTS
Model Name:         Shop
Trace Vars:         N
Random Number Seed: 12345
Initial Values:     2,1.5
Ending Condition:   STOP_ON_TIME
Ending Time:        10.000
Trace Events:       ALL EVENTS TRACED
         STATE VARIABLES
     State Variable #1
Name:          N
Type:          INTEGER
Size:          1
     State Variable #2
Name:          STEP
Type:          INTEGER
Size:          1
     State Variable #3
Name:          GAP
Type:          REAL
Size:          1
         VERTICES
     Vertex #1
Name:             Open
Parameter(s):     STEP,GAP
Location:         X:  1.00;    Y:  1.00
     Vertex #2
Name:             Sell
State Changes:    N=N+STEP
Location:         X:  2.00;    Y:  1.00
         EDGES
     Graphics Edge #1
  Sub-Edge #1
Type:          Scheduling
Origin:        Open
Destination:   Sell
Condition:     1==1
Delay:         GAP*RND
Priority:      5
     Graphics Edge #2
  Sub-Edge #2
Type:          Scheduling
Origin:        Sell
Destination:   Sell
Condition:     1==1
Delay:         GAP*RND
Priority:      5
