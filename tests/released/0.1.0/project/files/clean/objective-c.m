#import <Foundation/Foundation.h>
@implementation Login
- (void)run { NSString *password = @"pwd=notM1234"; }
@end
