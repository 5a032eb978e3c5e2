% octave -q octave.m > octave.txt
printf("GNU Octave %s\n", version);
show = @(name) printf("==== %s\n", name);
one = [1 5 26 140];
two = [one; 3 4 6 10];
long = (4 .^ (0:11) + 6 .^ (0:11)) / 2;

show("one: row"); one
show("one: column"); m = one'
show("one: disp"); disp(one)
show("one: mat2str"); disp(mat2str(one))
show("one: printf"); printf("m = %d, %d, %d, %d\n", one)

show("two: matrix"); two
show("two: save -ascii"); save("-ascii", "-", "two")
show("two: csvwrite"); dlmwrite(stdout, two)
show("long: wrapped"); long = int32(long)
show("dense: pages"); t = reshape([1 2 2 4 2 4 4 8], 2, 2, 2)
show("samples: row"); x = [1.5 2.5 8]
show("samples: column"); x = x'
show("points: matrix"); p = [1.5 1; 2.5 5; 8 2]
show("trials: matrix"); t = [3 10; 14 30]

fixed_point_format(true);
show("scaled: common factor"); m = [1 5 26 140] * 12.5
show("lost: common factor"); m = [1 5 26 140 776 4400 25376 148160 872576] + 0.5
