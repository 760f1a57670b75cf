//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define largest Y3
#define squares Y4
#define s1 Y5
#define s2 Y6
#define s3 Y7

// func powersAVX2(p *powers, numbers *float64, n int, scale, centre float64)
TEXT ·powersAVX2(SB), NOSPLIT, $0-40
	MOVQ         p+0(FP), DI
	MOVQ         numbers+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD scale+24(FP), Y8
	VBROADCASTSD centre+32(FP), Y9
	VPCMPEQD     Y10, Y10, Y10
	VPSRLQ       $1, Y10, Y10 // all bits but the sign
	VXORPD       largest, largest, largest
	VXORPD       squares, squares, squares
	VXORPD       s1, s1, s1
	VXORPD       s2, s2, s2
	VXORPD       s3, s3, s3

loop:
	VMOVUPD (SI), Y0
	VANDPD  Y10, Y0, Y1
	VMAXPD  Y1, largest, largest
	VMULPD  Y0, Y0, Y1
	VADDPD  Y1, squares, squares
	VMULPD  Y8, Y0, Y0
	VSUBPD  Y9, Y0, Y0 // the deviation
	VADDPD  Y0, s1, s1
	VMULPD  Y0, Y0, Y1
	VADDPD  Y1, s2, s2
	VMULPD  Y0, Y1, Y1
	VADDPD  Y1, s3, s3
	ADDQ    $32, SI
	SUBQ    $4, CX
	JNE     loop

	VMOVUPD largest, powers_largest(DI)
	VMOVUPD squares, powers_squares(DI)
	VMOVUPD s1, powers_s1(DI)
	VMOVUPD s2, powers_s2(DI)
	VMOVUPD s3, powers_s3(DI)
	VZEROUPPER
	RET
