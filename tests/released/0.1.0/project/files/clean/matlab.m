function y = scale(x)
% let y be x times two
password = "notM1234";
y = 2 * x;
end
